/** A vortex ring around the rotor's axis. Its circulation is positive if it slows the flow inside it. */
export interface Ring {
  readonly x: number;
  readonly radius: number;
  readonly circulation: number;
}

/**
 * Writes the axial and radial velocity that the rings induce at a place. Biot and Savart's law is smoothed over
 * `core`, which gives a ring Scully's profile and lets it move itself.
 */
export function induce(
  rings: readonly Ring[],
  x: number,
  radius: number,
  core: number,
  into: Float64Array,
): void {
  let axial = 0;
  let radial = 0;
  for (const ring of rings) {
    const along = x - ring.x;
    const apart = along * along + core * core;
    const near = apart + (radius - ring.radius) ** 2;
    const far = Math.sqrt(apart + (radius + ring.radius) ** 2);
    // The complete elliptic integrals K and E, by the arithmetic-geometric mean.
    let mean = 1;
    let geometric = Math.sqrt(near) / far;
    let sum = (1 - geometric * geometric) / 2;
    for (let weight = 1; mean - geometric > 1e-7; weight *= 2) {
      const half = (mean - geometric) / 2;
      sum += weight * half * half;
      geometric = Math.sqrt(mean * geometric);
      mean -= half;
    }
    const strength = -ring.circulation / (2 * (mean + geometric) * far);
    const second = (1 - sum) / near;
    axial += strength * (1 + (ring.radius ** 2 - radius ** 2 - apart) * second);
    radial += strength * along * ((ring.radius ** 2 + radius ** 2 + apart) * second - 1);
  }
  into[0] = axial;
  into[1] = radius > 1e-9 ? radial / radius : 0;
}
