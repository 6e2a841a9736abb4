/** In cells: a place this near to a grid line is on it. */
const SNAP = 1e-6;

/** The value of a grid, `nx` wide, at a place in cells. NaN outside, and beside an invalid vector that has any weight. */
export function bilinear(values: Float64Array, nx: number, column: number, row: number): number {
  const i = Math.floor(column + SNAP);
  const j = Math.floor(row + SNAP);
  const right = column - i;
  const up = row - j;
  const along = (first: number): number =>
    right < SNAP ? values[first] : values[first] + right * (values[first + 1] - values[first]);
  if (i < 0 || j < 0 || column > nx - 1 + SNAP || row > values.length / nx - 1 + SNAP) return NaN;
  const lower = along(j * nx + i);
  return up < SNAP ? lower : lower + up * (along((j + 1) * nx + i) - lower);
}
