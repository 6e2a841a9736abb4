import type { Field } from "../../src/core/field.ts";
import { seeded } from "./random.ts";

export interface TrueVortex {
  x: number;
  y: number;
  circulation: number;
  coreRadius: number;
}

export interface Flow {
  vortices?: TrueVortex[];
  profile?: "lambOseen" | "scully";
  shape?: [number, number];
  spacing?: [number, number];
  background?: (x: number, y: number) => [number, number];
  /** Standard deviations, in units of velocity. */
  noise?: number;
  turbulence?: number;
  /** Shares of the vectors. */
  outliers?: number;
  invalid?: number;
  /** No vectors within this many core radii. */
  emptyCore?: number;
  seed?: number;
}

/** An analytic flow on a grid that starts at the origin. */
export function analyticField(flow: Flow): Field {
  const { vortices = [], shape: [nx, ny] = [80, 60], spacing: [dx, dy] = [1, 1] } = flow;
  const { noise = 0, turbulence = 0, outliers = 0, invalid = 0, emptyCore = 0 } = flow;
  const random = seeded(flow.seed ?? 1);
  // Divergence-free waves of 6 to 100 cells, with Kolmogorov's amplitudes.
  const waves = Array.from({ length: turbulence ? 60 : 0 }, () => {
    const k = (2 * Math.PI) / (6 * dx * (100 / 6) ** random.uniform());
    return {
      k,
      angle: 2 * Math.PI * random.uniform(),
      phase: 7 * random.uniform(),
      size: k ** (-1 / 3),
    };
  });
  const waveScale = (2 * turbulence) / Math.hypot(...waves.map(({ size }) => size));

  const x = Float64Array.from({ length: nx }, (_, i) => i * dx);
  const y = Float64Array.from({ length: ny }, (_, j) => j * dy);
  const u = new Float64Array(nx * ny);
  const v = new Float64Array(nx * ny);
  for (let index = 0; index < nx * ny; index++) {
    const [px, py] = [x[index % nx], y[Math.floor(index / nx)]];
    let [pu, pv] = flow.background?.(px, py) ?? [0, 0];
    let isValid = random.uniform() >= invalid;
    for (const vortex of vortices) {
      const r = Math.hypot(px - vortex.x, py - vortex.y) || 1e-12;
      const s = r / vortex.coreRadius;
      const profile =
        flow.profile === "scully" ? s / (1 + s * s) : (1 - Math.exp(-1.25643 * s * s)) / s;
      const swirl = (vortex.circulation / (2 * Math.PI * vortex.coreRadius)) * profile;
      pu -= (swirl * (py - vortex.y)) / r;
      pv += (swirl * (px - vortex.x)) / r;
      if (s < emptyCore) isValid = false;
    }
    for (const { k, angle, phase, size } of waves) {
      const speed =
        waveScale * size * Math.cos(k * (px * Math.cos(angle) + py * Math.sin(angle)) + phase);
      pu -= speed * Math.sin(angle);
      pv += speed * Math.cos(angle);
    }
    const scatter = random.uniform() < outliers ? 3 : noise;
    u[index] = isValid ? pu + scatter * random.normal() : NaN;
    v[index] = isValid ? pv + scatter * random.normal() : NaN;
  }
  return {
    kind: "field",
    time: 0,
    file: "frame",
    x,
    y,
    u,
    v,
    lengthUnit: "m",
    velocityUnit: "m/s",
  };
}

/** A Lamb–Oseen vortex whose swirl peaks at ±1. */
export function unitVortex(x: number, y: number, coreRadius: number, sense = 1): TrueVortex {
  return { x, y, coreRadius, circulation: (sense * 2 * Math.PI * coreRadius) / 0.71533 };
}

/** A field's rows as `[x, y, u, v]`, with x varying fastest. */
export function rowsOf({ x, y, u, v }: Field) {
  return Array.from(u, (_, index) => [
    x[index % x.length],
    y[Math.floor(index / x.length)],
    u[index],
    v[index],
  ]);
}

export function asTecplot(field: Field, zone = "") {
  const header = `TITLE="test"\nVARIABLES="x [m]", "y [m]", "u [m/s]", "v [m/s]"\nZONE I=${field.x.length}, J=${field.y.length}, F=POINT${zone}\n`;
  return (
    header +
    rowsOf(field)
      .map((row) => `${row.join(" ")}\n`)
      .join("")
  );
}

export function asOpenPiv(field: Field) {
  return `# x\ty\tu\tv\tflags\tmask\n${rowsOf(field)
    .map((row) => `${row.join("\t")}\t0\t0\n`)
    .join("")}`;
}
