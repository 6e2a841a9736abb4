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
    `^(${letter}|[uv]${axis}|u\\w*_${axis}|velocity[ _]?[${letter}${axis}]|${axis}[ -]velocity|(u|velocity):${"xyz".indexOf(axis)})$`,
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
  const [x, y, z] = POSITIONS.map((name) => columnLike(columns, name));
  const [u, v, w] = VELOCITIES.map((name) => columnLike(columns, name));
  if (!x || !y || !u || !v) return undefined;
  if (!z || !w || isConstant(z)) return { x, y, u, v, w };
  if (isConstant(x)) return { x: y, y: z, u: v, v: w, w: u };
  return isConstant(y)
    ? { x, y: z, u, v: w, w: { ...v, numbers: v.numbers.map((value) => -value) } }
    : { x, y, u, v, w };
}

function isConstant({ numbers }: NamedColumn): boolean {
  return numbers.every((value) => value === numbers[0]);
}

export function numericColumns({ columns }: Table): NamedColumn[] {
  return columns.filter((column) => "numbers" in column);
}
