import { LAMB_OSEEN_CONSTANT } from "../lamb-oseen.ts";
import type { Random } from "../random.ts";

/** In metres and m/s. `swirl` is the profile: the swirl over Γ/(2π · coreRadius), at s core radii. */
export interface SceneVortex {
  readonly x: number;
  readonly y: number;
  readonly circulation: number;
  readonly coreRadius: number;
  readonly swirl: (s: number) => number;
}

export interface Window {
  readonly x: number;
  readonly y: number;
  readonly nx: number;
  readonly ny: number;
  readonly spacing: number;
}

/** What a camera looks at. The three sizes of error are standard deviations. */
export interface Scene {
  readonly window: Window;
  readonly vortices: readonly SceneVortex[];
  readonly background: (y: number) => { u: number; v: number };
  readonly turbulence: number;
  readonly noise: number;
  /** Seeding is flung out to `radius` core radii. There a `lost` share of vectors is invalid, and the rest are noisy. */
  readonly core: { readonly radius: number; readonly noise: number; readonly lost: number };
  /** The share of vectors that are wrong and not flagged. */
  readonly outliers: number;
}

export interface Vectors {
  readonly u: Float64Array;
  readonly v: Float64Array;
}

export const lambOseen = (s: number): number => (1 - Math.exp(-LAMB_OSEEN_CONSTANT * s * s)) / s;

export function vatistas(n: number): (s: number) => number {
  return n === 1 ? (s) => s / (1 + s * s) : (s) => s / (1 + s ** (2 * n)) ** (1 / n);
}

/** Turbulence is this many divergence-free waves, of these lengths in cells, with Kolmogorov's amplitudes. */
const WAVES = { count: 80, shortest: 6, longest: 100 };
/** An outlier is off by this many times the turbulence. */
const OUTLIER_SIZE = 15;

/** The vectors that PIV would give, x varying fastest. An invalid one is NaN. */
export function observe(scene: Scene, random: Random): Vectors {
  const { window, vortices, core } = scene;
  const { u, v } = turbulenceOn(window, scene.turbulence, random);
  for (let j = 0, cell = 0; j < window.ny; j++) {
    const y = window.y + j * window.spacing;
    const flow = scene.background(y);
    for (let i = 0; i < window.nx; i++, cell++) {
      const x = window.x + i * window.spacing;
      let isSeeded = true;
      for (const vortex of vortices) {
        const radius = Math.sqrt((x - vortex.x) ** 2 + (y - vortex.y) ** 2) || 1e-12;
        const turning =
          (vortex.circulation * vortex.swirl(radius / vortex.coreRadius)) /
          (2 * Math.PI * vortex.coreRadius * radius);
        u[cell] -= turning * (y - vortex.y);
        v[cell] += turning * (x - vortex.x);
        isSeeded &&= radius > core.radius * vortex.coreRadius;
      }
      const chance = random.uniform();
      const scatter = !isSeeded
        ? core.noise
        : chance < scene.outliers
          ? OUTLIER_SIZE * scene.turbulence
          : scene.noise;
      const lost = !isSeeded && chance < core.lost ? NaN : 0;
      u[cell] += flow.u + scatter * random.normal() + lost;
      v[cell] += flow.v + scatter * random.normal() + lost;
    }
  }
  return { u, v };
}

function turbulenceOn({ nx, ny }: Window, deviation: number, random: Random): Vectors {
  const [u, v] = [new Float64Array(nx * ny), new Float64Array(nx * ny)];
  const waves = Array.from({ length: WAVES.count }, () => {
    const wavenumber =
      (2 * Math.PI) / (WAVES.shortest * (WAVES.longest / WAVES.shortest) ** random.uniform());
    return {
      wavenumber,
      size: wavenumber ** (-1 / 3),
      heading: 2 * Math.PI * random.uniform(),
      phase: 2 * Math.PI * random.uniform(),
    };
  });
  const scale = (2 * deviation) / Math.hypot(...waves.map(({ size }) => size));
  for (const { wavenumber, size, heading, phase } of waves) {
    const across = Math.sin(heading);
    const along = Math.cos(heading);
    const [cosines, sines] = [Math.cos, Math.sin].map((part) =>
      new Float64Array(nx).map((_, i) => part(wavenumber * along * i + phase)),
    );
    for (let j = 0, cell = 0; j < ny; j++) {
      const cosine = scale * size * Math.cos(wavenumber * across * j);
      const sine = scale * size * Math.sin(wavenumber * across * j);
      for (let i = 0; i < nx; i++, cell++) {
        const speed = cosines[i] * cosine - sines[i] * sine;
        u[cell] -= speed * across;
        v[cell] += speed * along;
      }
    }
  }
  return { u, v };
}
