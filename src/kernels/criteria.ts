import { BORDER, cornerOf, extentOf, type Grid, takePlane } from "./grid.ts";
import { workspace } from "./memory.ts";

// Each function returns the address of a plane of the grid's shape.

/** A differentiation scheme: for each tap, its cells along and across the axis, and its weight. */
export type Stencil = readonly (readonly [along: number, across: number, weight: number])[];

export const GRADIENT_CRITERIA = ["vorticity", "q", "lambda2", "swirl"] as const;
export type GradientCriterion = (typeof GRADIENT_CRITERIA)[number];

/** The widest window of Γ1 and Γ2 reaches this many cells from its centre. */
export const MAX_REACH = BORDER;

export function gradientCriterion(grid: Grid, name: GradientCriterion, stencil: Stencil): number {
  const { u, v, nx, ny, stride, dx, dy } = grid;
  const alongX = table(
    stencil.map(([along, across, weight]) => [4 * along + stride * across, weight / dx]),
  );
  const alongY = table(
    stencil.map(([along, across, weight]) => [stride * along + 4 * across, weight / dy]),
  );
  const into = takeResult(grid);
  workspace().kernels.gradientCriterion(
    u,
    v,
    into,
    nx,
    ny,
    stride,
    alongX,
    alongY,
    stencil.length,
    GRADIENT_CRITERIA.indexOf(name),
  );
  return into;
}

/** Γ1 as seen from the grid's mean flow. */
export function gamma1(grid: Grid, reach: number): number {
  const { nx, ny, stride } = grid;
  const { offsets, pairs } = neighbours(grid, reach);
  const counts = boxSums(grid, grid.u, reach, true);
  const u = takePlane(grid);
  const v = takePlane(grid);
  const into = takeResult(grid);
  const { kernels } = workspace();
  kernels.directions(
    ...[grid.u, grid.v, u, v].map((plane) => cornerOf(plane, grid)),
    extentOf(grid),
  );
  kernels.gamma1(grid.u, u, v, counts, into, nx, ny, stride, offsets, pairs);
  return into;
}

export function gamma2(grid: Grid, reach: number): number {
  const { u, v, nx, ny, stride } = grid;
  const { offsets, pairs } = neighbours(grid, reach);
  const sums = [
    boxSums(grid, u, reach, false),
    boxSums(grid, v, reach, false),
    boxSums(grid, u, reach, true),
  ];
  const into = takeResult(grid);
  workspace().kernels.gamma2(u, v, ...sums, into, nx, ny, stride, offsets, pairs);
  return into;
}

function boxSums(grid: Grid, plane: number, reach: number, isCount: boolean): number {
  const into = takeResult(grid);
  const columns = workspace().take(grid.stride / 4) + 4 * reach;
  workspace().kernels.boxSums(
    plane,
    columns,
    into,
    grid.nx,
    grid.ny,
    grid.stride,
    reach,
    Number(isCount),
  );
  return into;
}

/** A plane without a border, for a kernel to fill. */
function takeResult({ ny, stride }: Grid): number {
  return workspace().take((ny * stride) / 4);
}

/** One of each pair of opposite neighbours. */
function neighbours({ stride, dx, dy }: Grid, reach: number): { offsets: number; pairs: number } {
  const rows: number[][] = [];
  for (let j = 0; j <= reach; j++) {
    for (let i = j === 0 ? 1 : -reach; i <= reach; i++) {
      const distance = Math.hypot(i * dx, j * dy);
      rows.push([4 * i + stride * j, (i * dx) / distance, (j * dy) / distance]);
    }
  }
  return { offsets: table(rows), pairs: rows.length };
}

/** Stores rows of an integer and then floats. */
function table(rows: readonly (readonly number[])[]): number {
  const address = workspace().take(rows.length * rows[0].length);
  const { floats, integers } = workspace();
  rows.forEach((row, index) => {
    const at = address / 4 + index * row.length;
    floats.set(row, at);
    integers[at] = row[0];
  });
  return address;
}
