import { isTimeName } from "../text/labels.ts";
import type { Table } from "../text/table.ts";
import {
  columnLike,
  type Components,
  findComponents,
  type NamedColumn,
  numericColumns,
} from "./columns.ts";
import { isNotZero, requireCount, type Vectors } from "./grid.ts";

/** Takes a table as a field, if it has x, y, u and v: OpenPIV's, PIVlab's, OpenFOAM's, DaVis 10's or anyone's. */
export function tableVectors(table: Table, head: string): Vectors | undefined {
  const columns = namedColumns(table);
  const components = findComponents(columns);
  if (!components) return undefined;

  const declared = /^#.*(?:FACE|POINT)_DATA (\d+)/m.exec(head)?.[1];
  if (declared !== undefined) requireCount(components.x.numbers.length, Number(declared), 1);
  return {
    ...components,
    time: NaN,
    isValid: validityRule(columns, components),
    isCounted: declared !== undefined,
  };
}

/** Whether a table that begins so is a field. */
export function beginsField(table: Table): boolean {
  return findComponents(namedColumns(table)) !== undefined;
}

function namedColumns(table: Table): readonly NamedColumn[] {
  if (table.columns.some(({ name }) => isTimeName(name))) return [];
  return table.hasHeader ? numericColumns(table) : nameHeaderless(numericColumns(table));
}

export function validityRule(
  columns: readonly NamedColumn[],
  components: Components,
): Vectors["isValid"] {
  const numbersOf = (...names: RegExp[]): Float64Array[] =>
    names.flatMap((name) => columnLike(columns, name)?.numbers ?? []);
  const bad = numbersOf(/^flags?$/i, /^mask$/i);
  const good = numbersOf(/^((is[ _]?)?valid|chc)$/i, /^vector type$/i);
  if (bad.length + good.length === 0)
    return columnLike(columns, /^(Vx|Velocity u)$/) ? isNotZero(components) : () => true;
  return (row) => {
    for (const marks of bad) if (marks[row] > 0) return false;
    for (const marks of good) if (!(marks[row] > 0)) return false;
    return true;
  };
}

/** Old OpenPIV files have no header, and what follows their fourth column is not a flag. */
function nameHeaderless(columns: readonly NamedColumn[]): NamedColumn[] {
  if (columns.length < 4) return [];
  const [x, y, third] = columns.map(({ numbers }) => numbers);
  // On a grid, one coordinate stands still while the other moves, and both repeat.
  const movesAlongOneAxis = (x[0] === x[1]) !== (y[0] === y[1]);
  if (!movesAlongOneAxis || !x.includes(x[0], 1) || !y.includes(y[0], 1)) return [];
  const hasZ = columns.length >= 6 && third.every((value) => value === third[0]);
  return (hasZ ? ["x", "y", "z", "u", "v", "w"] : ["x", "y", "u", "v"]).map((name, index) => ({
    ...columns[index],
    name,
  }));
}
