import type { Plane } from "./plane.ts";

// Graftieaux, Michard and Grosjean 2001. Both criteria are the mean sine of the angle from the
// radius PM to the velocity at M, over the neighbours M of P: +1 in a counter-clockwise vortex.

/** |Γ2| exceeds this where rotation outweighs strain. */
export const CORE_THRESHOLD = 2 / Math.PI;

/** 24 neighbours. */
const REACH = 2;
const MIN_NEIGHBOURS = 12;

export interface Velocity {
  readonly u: number;
  readonly v: number;
}

/** Γ1 at grid point (`i`, `j`), as seen from a frame that moves at (`u0`, `v0`). NaN with too few neighbours. */
export function gamma1At(plane: Plane, i: number, j: number, u0: number, v0: number): number {
  const { nx, ny, dx, dy, u, v } = plane;
  let sum = 0;
  let count = 0;
  for (let row = Math.max(0, j - REACH); row <= Math.min(ny - 1, j + REACH); row++) {
    for (let column = Math.max(0, i - REACH); column <= Math.min(nx - 1, i + REACH); column++) {
      const du = u[row * nx + column] - u0;
      const dv = v[row * nx + column] - v0;
      const rx = (column - i) * dx;
      const ry = (row - j) * dy;
      if (Number.isNaN(du) || (rx === 0 && ry === 0)) continue;
      const lengths = Math.sqrt((rx * rx + ry * ry) * (du * du + dv * dv));
      if (lengths > 0) sum += (rx * dv - ry * du) / lengths;
      count++;
    }
  }
  return count >= MIN_NEIGHBOURS ? sum / count : NaN;
}

/** The mean of the valid vectors in the window around a grid point. */
export function windowMean({ nx, ny, u, v }: Plane, i: number, j: number): Velocity {
  let sumU = 0;
  let sumV = 0;
  let count = 0;
  for (let row = Math.max(0, j - REACH); row <= Math.min(ny - 1, j + REACH); row++) {
    for (
      let index = row * nx + Math.max(0, i - REACH);
      index <= row * nx + Math.min(nx - 1, i + REACH);
      index++
    ) {
      if (Number.isNaN(u[index])) continue;
      sumU += u[index];
      sumV += v[index];
      count++;
    }
  }
  return { u: sumU / count, v: sumV / count };
}

/** Γ2 everywhere: Γ1 as seen from each window's own mean, so that convection does not matter. */
export function gamma2(plane: Plane): Float64Array {
  const values = new Float64Array(plane.u.length);
  for (let j = 0; j < plane.ny; j++) {
    for (let i = 0; i < plane.nx; i++) {
      const mean = windowMean(plane, i, j);
      values[j * plane.nx + i] = gamma1At(plane, i, j, mean.u, mean.v);
    }
  }
  return values;
}
