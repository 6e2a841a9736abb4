import { InputError } from "../../../src/core/errors.ts";
import { conversionFactor } from "../../../src/core/units.ts";
import { isPixelUnit } from "../text/labels.ts";
import type { Table } from "../text/table.ts";
import { type NamedColumn, numericColumns } from "./columns.ts";
import { requireCount, type Vectors } from "./grid.ts";

export function isDantec(head: string): boolean {
  return /^"?>>\*HEADER\*<</im.test(head);
}

/** DynamicStudio lists each quantity up to three times: as an index, in pixels, and in physical units. */
export function dantecVectors(table: Table, head: string): Vectors {
  const numeric = numericColumns(table);
  const versionsOf = (letter: string): NamedColumn[] =>
    numeric.filter(({ name }) => new RegExp(`^${letter}(\\W|_|$)`, "i").test(name));
  const physical = (letter: string, unit: string): NamedColumn | undefined =>
    versionsOf(letter).find((column) => conversionFactor(column.unit, unit));
  const inPixels = (letter: string): NamedColumn | undefined =>
    versionsOf(letter).find(({ unit }) => isPixelUnit(unit));
  const [x, y] = ["x", "y"].map((letter) => physical(letter, "m") ?? inPixels(letter));
  const [u, v, w] = ["u", "v", "w"].map((letter) => physical(letter, "m/s") ?? inPixels(letter));
  if (!x || !y || !u || !v)
    throw new InputError(
      "it is a Dantec export without positions or velocities. Export x, y, U and V, with their units.",
    );

  const size = /Width=(\d+)\D+Height=(\d+)/i.exec(head);
  if (size) requireCount(x.numbers.length, Number(size[1]), Number(size[2]));
  const status = table.columns.find(({ name }) => /^status$/i.test(name));
  return {
    x,
    y,
    u,
    v,
    w,
    time: Number(/^TimeStamp:\s*#\d+[,;]\s*([\d.,]+) ?s/im.exec(head)?.[1].replace(",", ".")),
    isValid: (row) =>
      !status ||
      ("texts" in status ? /^valid$/i.test(status.texts[row]) : status.numbers[row] === 0),
    isCounted: size !== null,
  };
}
