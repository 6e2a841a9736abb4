import { type Field, spacingOf } from "../core/field.ts";

/** Velocities on an even grid whose first vector is at (`x0`, `y0`). Invalid vectors are NaN. */
export interface Plane {
  readonly nx: number;
  readonly ny: number;
  readonly x0: number;
  readonly y0: number;
  readonly dx: number;
  readonly dy: number;
  readonly u: Float64Array;
  readonly v: Float64Array;
}

export function planeOf({ x, y, u, v }: Field): Plane {
  return {
    nx: x.length,
    ny: y.length,
    x0: x[0],
    y0: y[0],
    dx: spacingOf(x),
    dy: spacingOf(y),
    u,
    v,
  };
}

/** The side of a square cell of the same area. */
export function cellSize({ dx, dy }: Plane): number {
  return Math.sqrt(dx * dy);
}

/** Averages the valid vectors in cells of `byX` × `byY`. A cell that is mostly invalid stays so. */
export function coarsen(plane: Plane, byX: number, byY: number): Plane {
  const nx = Math.floor(plane.nx / byX);
  const ny = Math.floor(plane.ny / byY);
  const u = new Float64Array(nx * ny);
  const v = new Float64Array(nx * ny);
  const counts = new Uint16Array(nx * ny);
  for (let j = 0; j < ny * byY; j++) {
    for (let i = 0; i < nx * byX; i++) {
      const fine = j * plane.nx + i;
      if (Number.isNaN(plane.u[fine])) continue;
      const coarse = Math.floor(j / byY) * nx + Math.floor(i / byX);
      u[coarse] += plane.u[fine];
      v[coarse] += plane.v[fine];
      counts[coarse]++;
    }
  }
  for (let cell = 0; cell < counts.length; cell++) {
    const divisor = 4 * counts[cell] >= byX * byY ? counts[cell] : NaN;
    u[cell] /= divisor;
    v[cell] /= divisor;
  }
  const x0 = plane.x0 + ((byX - 1) / 2) * plane.dx;
  const y0 = plane.y0 + ((byY - 1) / 2) * plane.dy;
  return { nx, ny, x0, y0, dx: plane.dx * byX, dy: plane.dy * byY, u, v };
}
