export const DATE_ORDERS = ["dayFirst", "monthFirst"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const TIME_OF_DAY =
  /(?:^|,? +|T)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]m)? ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)?$/i;
/** As Excel saves a time with a fraction of a second. */
const MINUTES_AND_SECONDS = /^(\d{1,4}):(\d\d[.,]\d+)$/;

/**
 * Reads a date, a time of day or both as seconds since 1970. A time with no zone is taken as UTC.
 * `order` settles only dates such as 01/02/2024.
 */
export function parseDateTime(cell: string, order: DateOrder): number | undefined {
  if (cell.length > 60) return undefined;
  const elapsed = MINUTES_AND_SECONDS.exec(cell);
  if (elapsed) return 60 * Number(elapsed[1]) + Number(elapsed[2].replace(",", "."));
  const clock = TIME_OF_DAY.exec(cell);
  if (!clock) return parseDate(cell, order);
  const date = clock.index === 0 ? 0 : parseDate(cell.slice(0, clock.index), order);
  if (date === undefined) return undefined;

  const parts: (string | undefined)[] = clock;
  const [, hours, minutes, seconds = "0", half, zoneSign, zoneHours = 0, zoneMinutes = 0] = parts;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : Number(hours);
  const zone = (zoneSign === "-" ? -60 : 60) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  return date + hour * 3600 + Number(minutes) * 60 - zone + Number(seconds.replace(",", "."));
}

export function isDateTime(cell: string): boolean {
  return (parseDateTime(cell, "dayFirst") ?? parseDateTime(cell, "monthFirst")) !== undefined;
}

function parseDate(text: string, order: DateOrder): number | undefined {
  const match = /^(\w+)([-/. ]) ?(\w+)[-/., ] ?(\d+)$/.exec(text);
  if (!match) return undefined;
  const [, first, separator, second, third] = match;
  if (/^\d{4}$/.test(first)) return secondsAt(first, second, third);
  if (third.length !== 4) return undefined;
  const isMonthFirst =
    /^\D/.test(first) || (order === "monthFirst" && separator !== "." && /^\d/.test(second));
  return isMonthFirst ? secondsAt(third, first, second) : secondsAt(third, second, first);
}

function secondsAt(year: string, month: string, day: string): number | undefined {
  const monthIndex = /^\d/.test(month)
    ? Number(month) - 1
    : MONTHS.indexOf(month.slice(0, 3).toLowerCase());
  const date = new Date(Date.UTC(Number(year), monthIndex, Number(day)));
  return date.getUTCMonth() === monthIndex ? date.getTime() / 1e3 : undefined;
}
