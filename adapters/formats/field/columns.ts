import type { Quantity, Vectors } from "./grid.ts";

export interface NamedColumn extends Quantity {
  readonly name: string;
}

const COMPONENTS = {
  x: /^(x|position ?x|x[ -]position)$/i,
  y: /^(y|position ?y|y[ -]position)$/i,
  u: /^(u|vx|ux|velocity ?[ux]|x[ -]velocity)$/i,
  v: /^(v|vy|uy|velocity ?[vy]|y[ -]velocity)$/i,
  w: /^(w|vz|uz|velocity ?[wz]|z[ -]velocity)$/i,
};

/** Finds a column by a pattern of its name. */
export function columnLike(columns: readonly NamedColumn[], name: RegExp): NamedColumn | undefined {
  return columns.find((column) => name.test(column.name));
}

/** Finds position and velocity under the names that exporters give them. */
export function findComponents(
  columns: readonly NamedColumn[],
): Omit<Vectors, "isValid" | "time"> | undefined {
  const [x, y, u, v, w] = Object.values(COMPONENTS).map((name) => columnLike(columns, name));
  return x && y && u && v ? { x, y, u, v, w } : undefined;
}
