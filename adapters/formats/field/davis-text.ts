import { InputError } from "../../../src/core/errors.ts";
import { isKnownUnit, UNKNOWN_UNIT } from "../../../src/core/units.ts";
import { isPixelUnit, parseUnit } from "../text/labels.ts";
import type { Table } from "../text/table.ts";
import { columnLike, findComponents, numericColumns } from "./columns.ts";
import { isNotZero, requireCount, type Vectors } from "./grid.ts";
import { validityRule } from "./table.ts";

const HEADER = /^"?#DaVis.*/im;

export function isDavisText(head: string): boolean {
  return HEADER.test(head);
}

/** Its first line reads like `#DaVis 8.1.6 2D-vector 32 64 64 "position" "mm" "position" "mm" "velocity" "m/s"`. */
export function davisTextVectors(table: Table, head: string): Vectors {
  const header = HEADER.exec(head)?.[0] ?? "";
  const numeric = numericColumns(table);
  if (numeric.length < 4 || !/vector/i.test(header))
    throw new InputError("it is a DaVis export, but not of vectors.");
  const units = Array.from(header.matchAll(/"+([^";]+?)"+(?=[\s;,]|$)/g), ([, text]) =>
    parseUnit(text),
  ).filter((unit) => isKnownUnit(unit) || isPixelUnit(unit));
  const lengthUnit = units.at(0) ?? UNKNOWN_UNIT;
  const velocityUnit = units.at(2) ?? UNKNOWN_UNIT;
  const isStereo = /3[DC]/i.test(header.split('"', 2).join("")) && numeric.length >= 5;
  const [x, y, u, v, w] = numeric.map((column, index) => ({
    ...column,
    unit: index < 2 ? lengthUnit : velocityUnit,
  }));
  const components = findComponents(numeric) ?? { x, y, u, v, w: isStereo ? w : undefined };

  const size = /vector[a-z ]*[\s;,]+\d+[\s;,]+(\d+)[\s;,]+(\d+)/i.exec(header);
  if (size) requireCount(x.numbers.length, Number(size[2]), Number(size[1]));
  const isValid = columnLike(numeric, /^is ?valid$/i)
    ? validityRule(numeric, components)
    : isNotZero(components);
  return { ...components, time: NaN, isValid, isCounted: size !== null };
}
