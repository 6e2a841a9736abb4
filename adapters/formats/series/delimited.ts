import { InputError } from "../../../src/core/errors.ts";
import { conversionFactor, UNKNOWN_UNIT } from "../../../src/core/units.ts";
import { quote, suggest } from "../../../src/core/words.ts";
import { type DateOrder, isDateTime, parseDateTime } from "../text/dates.ts";
import { isTimeName } from "../text/labels.ts";
import type { Column, Table } from "../text/table.ts";
import type { Series } from "./series.ts";

/** Takes a table, such as a CSV file or OpenFAST's `.out`, as series over its time column. */
export function tableToSeries(table: Table, timeName?: string): Series {
  const clock = findTimeColumn(table.columns, timeName);
  const date =
    clock && "texts" in clock
      ? table.columns.find((column) => column !== clock && isDate(column))
      : undefined;
  const others = table.columns.filter((column) => column !== clock && column !== date);
  const numeric = others.filter((column) => "numbers" in column);
  const texts = others.filter((column) => "texts" in column);
  if (numeric.length === 0) {
    const example =
      texts.length > 0
        ? ` Column ${quote(texts[0].name)} begins with ${quote(texts[0].texts[0])}.`
        : "";
    throw new InputError(`it has no column of numbers besides the time.${example}`);
  }

  const notices = texts.map(
    ({ name, texts }) =>
      `Column ${quote(name)} holds text, such as ${quote(texts[0])}, and is left out.`,
  );
  if (table.cutOffLine) notices.push(`Line ${table.cutOffLine} is cut off and is left out.`);
  return {
    kind: "series",
    rows: table.lineNumbers.length,
    time: clock && readTimes(clock, date, table.lineNumbers),
    channels: numeric.map(({ name, unit }) => ({ name, unit })),
    values: numeric.map(({ numbers }) => numbers),
    notices,
  };
}

function isDate(column: Column): boolean {
  return "texts" in column && isDateTime(column.texts[0]) && !column.texts[0].includes(":");
}

function findTimeColumn(
  columns: readonly Column[],
  wanted: string | undefined,
): Column | undefined {
  if (wanted !== undefined) {
    const column = columns.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
    if (column) return column;
    throw new InputError(
      `it has no column ${quote(wanted)}. ${suggest(
        wanted,
        columns.map(({ name }) => name),
      )}`,
    );
  }
  const named = columns.filter(({ name }) => isTimeName(name));
  // `T` is as often a temperature or a thrust as a time, so its unit or its place must agree.
  const isSurely = (column: Column): boolean =>
    column.name.length > 1 ||
    conversionFactor(column.unit, "s") !== undefined ||
    (column.unit === UNKNOWN_UNIT && (column.name === "t" || column === columns[0]));
  return (
    named.find((column) => isSurely(column) && !isDate(column)) ??
    columns.find((column) => "texts" in column && isDateTime(column.texts[0]))
  );
}

function readTimes(
  clock: Column,
  date: Column | undefined,
  lineNumbers: ArrayLike<number>,
): Float64Array {
  if ("texts" in clock) {
    const dates =
      date && "texts" in date && isDateTime(`${date.texts[0]} ${clock.texts[0]}`) ? date.texts : [];
    return readDates(
      clock.texts.map((text, row) => `${dates.at(row) ?? ""} ${text}`.trim()),
      lineNumbers,
    );
  }
  const factor =
    clock.unit === UNKNOWN_UNIT
      ? unixTimeFactor(clock.numbers[0])
      : conversionFactor(clock.unit, "s");
  if (factor === undefined) {
    throw new InputError(
      `column ${quote(clock.name)} is in ${quote(clock.unit)}, which is not a unit of time.`,
    );
  }
  const missing = clock.numbers.findIndex((time) => !Number.isFinite(time));
  if (missing >= 0)
    throw new InputError(
      `line ${lineNumbers[missing]} has no time in column ${quote(clock.name)}.`,
    );
  if (clock.unit === UNKNOWN_UNIT && looksLikeSerialDates(clock.numbers)) {
    throw new InputError(
      `column ${quote(clock.name)} could hold seconds or a spreadsheet's dates. Add [s] or [d] to its name.`,
    );
  }
  return clock.numbers.map((time) => time * factor);
}

/** Unix time in milli-, micro- or nanoseconds shows by its size. Any other time is in seconds. */
function unixTimeFactor(time: number): number {
  return [1e-3, 1e-6, 1e-9].find((factor) => time * factor > 1e9 && time * factor < 4e9) ?? 1;
}

/** Times of day without a date start again at midnight. */
function throughMidnight(times: Float64Array): Float64Array {
  const day = 86_400;
  for (let row = 1; row < times.length && times[0] < day; row++) {
    times[row] += day * Math.max(0, Math.round((times[row - 1] - times[row]) / day));
  }
  return times;
}

/** Spreadsheets count days from 1900, so this century's dates are numbers in a range, with tiny steps. */
function looksLikeSerialDates(times: Float64Array): boolean {
  const meanStep = (times[times.length - 1] - times[0]) / (times.length - 1);
  return times[0] > 36_526 && times[0] < 73_051 && meanStep < 1 / 1200;
}

/** Only the time between rows is used, so the order of day and month matters only if it changes that. */
function readDates(texts: readonly string[], lineNumbers: ArrayLike<number>): Float64Array {
  const read = (order: DateOrder): Float64Array =>
    Float64Array.from(texts, (text) => parseDateTime(text, order) ?? NaN);
  const readings = [read("dayFirst"), read("monthFirst")];
  const unreadable = readings.map((times) => times.findIndex(Number.isNaN));
  if (!unreadable.includes(-1)) {
    const row = Math.max(...unreadable);
    throw new InputError(
      `line ${lineNumbers[row]}: ${quote(texts[row])} is not a number or a date.`,
    );
  }
  const [first, second = first] = readings.filter((_, index) => unreadable[index] < 0);
  const row = first.findIndex(
    (time, index) => Math.abs(time - first[0] - (second[index] - second[0])) > 1,
  );
  if (row < 0) return throughMidnight(first);
  throw new InputError(
    `line ${lineNumbers[row]}: ${quote(texts[row])} could have the day or the month first. Write dates as year-month-day.`,
  );
}
