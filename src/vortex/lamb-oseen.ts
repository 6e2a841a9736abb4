/** Puts the swirl's peak at the core radius. Ostovan et al. 2018 misprint it as 1.2526. */
export const LAMB_OSEEN_CONSTANT = 1.25643;

export interface Core {
  readonly x: number;
  readonly y: number;
  /** Counter-clockwise is positive. */
  readonly circulation: number;
  /** Where the swirl peaks. */
  readonly coreRadius: number;
}

/** Swirl over distance at (`x`, `y`). The velocity there is this times (−Δy, Δx). */
export function angularSpeedAt(core: Core, x: number, y: number): number {
  const radiusSquared = Math.max(
    (x - core.x) ** 2 + (y - core.y) ** 2,
    1e-12 * core.coreRadius ** 2,
  );
  const exponent = (LAMB_OSEEN_CONSTANT * radiusSquared) / core.coreRadius ** 2;
  // Far out the exponential is below rounding, and most points are far out.
  const enclosed = exponent > 40 ? 1 : -Math.expm1(-exponent);
  return (core.circulation * enclosed) / (2 * Math.PI * radiusSquared);
}

/** The greatest swirl speed, without its sign. */
export function peakSwirl(core: Core): number {
  return Math.abs(angularSpeedAt(core, core.x + core.coreRadius, core.y)) * core.coreRadius;
}
