import type { Channel } from "../../../src/core/block.ts";
import { InputError } from "../../../src/core/errors.ts";
import { conversionFactor, UNKNOWN_UNIT } from "../../../src/core/units.ts";
import { namedLike, quote, suggest } from "../../../src/core/words.ts";
import { parseDateTime } from "../text/dates.ts";
import { parseLabel } from "../text/labels.ts";
import type { Column } from "./raster.ts";

/** The column that the option `time` names. A unit in brackets after the name overrides its own. */
export function namedTime<Named extends Channel>(columns: readonly Named[], option: string): Named {
  const exact = namedLike(columns, option).at(0);
  if (exact) return exact;
  const { name, unit } = parseLabel(option);
  const found = namedLike(columns, name).at(0);
  if (found) return { ...found, unit };
  const names = columns.map((column) => column.name);
  throw new InputError(`it has no column ${quote(option)}. ${suggest(option, names)}`);
}

/** What a time is multiplied by to give seconds. Without a unit, Unix time in ms, µs or ns shows by its size. */
export function secondsPer({ name, unit }: Channel, times: Float64Array): number {
  const [first] = times;
  if (unit === UNKNOWN_UNIT && looksLikeDayNumbers(times))
    throw new InputError(
      `column ${quote(name)} could hold seconds, or dates as a spreadsheet or MATLAB counts them. Set the option "time" to ${quote(`${name} [s]`)} or ${quote(`${name} [d]`)}.`,
    );
  const factor =
    unit === UNKNOWN_UNIT
      ? ([1e-3, 1e-6, 1e-9].find((own) => first * own > 1e9 && first * own < 4e9) ?? 1)
      : conversionFactor(unit, "s");
  if (factor !== undefined) return factor;
  throw new InputError(`column ${quote(name)} is in ${quote(unit)}, which is not a unit of time.`);
}

/** This century's dates, in days from 1900 or from the year 0, are numbers in a range, with tiny steps. */
function looksLikeDayNumbers(times: Float64Array): boolean {
  const meanStep = (times[times.length - 1] - times[0]) / (times.length - 1);
  const isInCentury = (start: number): boolean => times[0] > start && times[0] < start + 36_525;
  return meanStep < 1 / 1200 && [36_526, 730_486].some(isInCentury);
}

/** A unit such as `hours since 2024-03-01` gives Unix time. */
export function inSeconds(time: Column): Column {
  const [unit, date = ""] = time.unit.split(" since ");
  const factor = secondsPer({ ...time, unit }, time.read(0, Math.min(time.length, 100)));
  const start = parseDateTime(date.trim(), "dayFirst") ?? 0;
  return {
    ...time,
    read: (from, count) => time.read(from, count).map((own) => start + own * factor),
  };
}
