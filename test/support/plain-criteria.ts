import type { Field } from "../../src/core/field.ts";

// The criteria as their definitions read, one vector at a time, to hold the kernels against.

type Sample = (along: number, across: number) => number;

export const PLAIN_SCHEMES = {
  forward: (f: Sample) => f(1, 0) - f(0, 0),
  backward: (f: Sample) => f(0, 0) - f(-1, 0),
  richardson: (f: Sample) => (f(-2, 0) - 8 * f(-1, 0) + 8 * f(1, 0) - f(2, 0)) / 12,
  central: (f: Sample) => (f(1, 0) - f(-1, 0)) / 2,
  circulation: (f: Sample) =>
    (f(1, -1) - f(-1, -1) + 2 * (f(1, 0) - f(-1, 0)) + f(1, 1) - f(-1, 1)) / 8,
  leastSquares: (f: Sample) => (2 * f(2, 0) + f(1, 0) - f(-1, 0) - 2 * f(-2, 0)) / 10,
};

const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

function gridOf({ x, y, u, v }: Field) {
  const at = (values: Float64Array) => (i: number, j: number) =>
    i < 0 || j < 0 || i >= x.length || j >= y.length ? NaN : values[j * x.length + i];
  const cells = Array.from(u, (_, index) => [index % x.length, Math.floor(index / x.length)]);
  return { u: at(u), v: at(v), dx: x[1] - x[0], dy: y[1] - y[0], cells };
}

export function plainGamma(field: Field, which: 1 | 2, reach: number) {
  const { u, v, dx, dy, cells } = gridOf(field);
  const steps = Array.from({ length: 2 * reach + 1 }, (_, index) => index - reach);
  const overall = [field.u, field.v].map((values) => mean([...values].filter(Number.isFinite)));
  return cells.map(([i, j]) => {
    const window = steps
      .flatMap((a) =>
        steps.map((b) => ({ x: a * dx, y: b * dy, u: u(i + a, j + b), v: v(i + a, j + b) })),
      )
      .filter((point) => !Number.isNaN(point.u));
    const [u0, v0] =
      which === 1
        ? overall
        : [mean(window.map((point) => point.u)), mean(window.map((point) => point.v))];
    const sines = window
      .filter(({ x, y }) => x || y)
      .map(
        (p) =>
          (p.x * (p.v - v0) - p.y * (p.u - u0)) /
          (Math.hypot(p.x, p.y) * Math.hypot(p.u - u0, p.v - v0)),
      );
    return sines.length >= (steps.length ** 2 - 1) / 2 ? mean(sines) : NaN;
  });
}

export function plainGradientCriteria(field: Field, scheme: keyof typeof PLAIN_SCHEMES) {
  const { u, v, dx, dy, cells } = gridOf(field);
  return cells.map(([i, j]) => {
    const [[ux, uy], [vx, vy]] = [u, v].map((f) => [
      PLAIN_SCHEMES[scheme]((along, across) => f(i + along, j + across)) / dx,
      PLAIN_SCHEMES[scheme]((along, across) => f(i + across, j + along)) / dy,
    ]);
    // S² + Ω² is the symmetric part of the gradient's square. Its third eigenvalue is zero in a plane.
    const [a, b, d] = [ux * ux + uy * vx, ((uy + vx) * (ux + vy)) / 2, vy * vy + uy * vx];
    const discriminant = (ux + vy) ** 2 / 4 - (ux * vy - uy * vx);
    return {
      vorticity: vx - uy,
      q: -0.5 * (ux * ux + vy * vy) - uy * vx,
      lambda2: (a + d) / 2 + Math.hypot((a - d) / 2, b),
      swirl: Math.sign(vx - uy) * Math.sqrt(Math.max(0, -discriminant)),
    };
  });
}
