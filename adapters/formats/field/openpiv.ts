import { isTimeName } from "../text/labels.ts";
import type { Table } from "../text/table.ts";
import { columnLike, findComponents, type NamedColumn } from "./columns.ts";
import type { Vectors } from "./grid.ts";

/** Takes a table as OpenPIV's text, if that is what it is: columns x, y, u, v, flags and mask. */
export function openPivVectors(table: Table): Vectors | undefined {
  if (table.columns.some(({ name }) => isTimeName(name))) return undefined;
  const numeric = table.columns.filter((column) => "numbers" in column);
  const columns = table.hasHeader ? numeric : nameHeaderless(numeric);
  const components = findComponents(columns);
  if (!components) return undefined;

  const marks = [/^flags?$/i, /^mask$/i].flatMap(
    (name) => columnLike(columns, name)?.numbers ?? [],
  );
  return { ...components, time: NaN, isValid: (row) => !marks.some((mark) => mark[row] > 0) };
}

/** Old files have no header, and what follows their fourth column is not a flag. */
function nameHeaderless(columns: readonly NamedColumn[]): NamedColumn[] {
  if (columns.length < 4) return [];
  const [x, y] = columns.map(({ numbers }) => numbers);
  // On a grid, one coordinate stands still while the other moves, and both repeat.
  const movesAlongOneAxis = (x[0] === x[1]) !== (y[0] === y[1]);
  if (!movesAlongOneAxis || !x.includes(x[0], 1) || !y.includes(y[0], 1)) return [];
  return ["x", "y", "u", "v"].map((name, index) => ({ ...columns[index], name }));
}
