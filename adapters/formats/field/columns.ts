import type { Table } from "../text/table.ts";
import type { Quantity, Vectors } from "./grid.ts";

export interface NamedColumn extends Quantity {
  readonly name: string;
}

export type Components = Pick<Vectors, "x" | "y" | "u" | "v" | "w">;

const positionLike = (axis: string): RegExp =>
  new RegExp(
    `^(${axis}|position ?${axis}|${axis}[ -]position|points:${"xyz".indexOf(axis)})$`,
    "i",
  );
/** OpenFOAM writes `U_x` and ParaView `U:0`. */
const velocityLike = (axis: string, letter: string): RegExp =>
  new RegExp(
    `^([uv]${axis}|u\\w*_${axis}|velocity[ _]?[${letter}${axis}]|${axis}[ -]velocity|(u|velocity):${"xyz".indexOf(axis)})$`,
    "i",
  );
const POSITIONS = ["x", "y", "z"].map(positionLike);
const VELOCITIES = [velocityLike("x", "u"), velocityLike("y", "v"), velocityLike("z", "w")];

/** Finds a column by a pattern of its name. */
export function columnLike(columns: readonly NamedColumn[], name: RegExp): NamedColumn | undefined {
  return columns.find((column) => name.test(column.name));
}

/**
 * Finds position and velocity under the names that exporters give them. A plane of constant x or y
 * is seen with the other of the two to the right, and z upwards.
 */
export function findComponents(columns: readonly NamedColumn[]): Components | undefined {
  const [x, y, z] = positionsIn(columns);
  const [u, v, w] = velocitiesIn(columns);
  if (x && z && u && w && !y) return { x, y: z, u, v: w, w: v && negated(v) };
  if (y && z && v && w && !x) return { x: y, y: z, u: v, v: w, w: u };
  if (!x || !y || !u || !v) return undefined;
  if (!z || !w || isConstant(z)) return { x, y, u, v, w };
  if (isConstant(x)) return { x: y, y: z, u: v, v: w, w: u };
  return isConstant(y) ? { x, y: z, u, v: w, w: negated(v) } : { x, y, u, v, w };
}

export function positionsIn(columns: readonly NamedColumn[]): (NamedColumn | undefined)[] {
  return POSITIONS.map((name) => columnLike(columns, name));
}

/** A lone `U` or `V` beside `Ux`, or beside `u` and `v`, is the speed. */
export function velocitiesIn(columns: readonly NamedColumn[]): (NamedColumn | undefined)[] {
  const families = [
    VELOCITIES,
    [/^u$/, /^v$/, /^w$/],
    [/^U$/, /^V$/, /^W$/],
    [/^u$/i, /^v$/i, /^w$/i],
  ];
  const found = families.map((names) => names.map((name) => columnLike(columns, name)));
  return found.find((components) => components.filter(Boolean).length >= 2) ?? [];
}

function negated(column: NamedColumn): NamedColumn {
  return { ...column, numbers: column.numbers.map((value) => -value) };
}

function isConstant({ numbers }: NamedColumn): boolean {
  return numbers.every((value) => value === numbers[0]);
}

/** True and false count as 1 and 0. */
export function numericColumns({ columns }: Table): NamedColumn[] {
  return columns.flatMap((column) => {
    if ("numbers" in column) return column;
    const truths = column.texts.map((text) => ["false", "true"].indexOf(text.toLowerCase()));
    return truths.includes(-1)
      ? []
      : { name: column.name, unit: column.unit, numbers: Float64Array.from(truths) };
  });
}
