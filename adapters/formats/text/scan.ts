import { decodeText } from "./decode.ts";
import type { DecimalMark } from "./numbers.ts";

// Reads numbers straight from a file's bytes, some ten times faster than through strings. It takes
// only what is plain, and leaves all else, with the wording of errors, to the general readers.

export interface Scanned {
  readonly numbers: Float64Array;
  /** The numbers on each line, or NaN if that varies. */
  readonly width: number;
  /** Whether blank lines lie among them. */
  readonly hasBlankLines: boolean;
}

const [TAB, LINE_FEED, RETURN, SPACE, PLUS, COMMA, MINUS, POINT, ZERO, SEMICOLON] = Array.from(
  "\t\n\r +,-.0;",
  (sign) => sign.charCodeAt(0),
);
const [LOWER_CASE, A, E, N] = [0x20, 0x61, 0x65, 0x6e];
/** These are exact, so a number of up to 15 digits is rounded once, as `Number` would round it. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const MAX_HEAD_BYTES = 65_536;
const DATA_LINES_IN_HEAD = 24;

/** The numbers from `start` on; undefined if there is anything else. */
export function scanNumbers(
  bytes: Uint8Array,
  start: number,
  { mark, isCommaSeparator }: { mark: DecimalMark; isCommaSeparator: boolean },
): Scanned | undefined {
  // UTF-16 has zero bytes, which are refused like any other stranger.
  const end = bytes.length;
  if (start >= end) return undefined;
  const markCode = mark === "comma" ? COMMA : POINT;
  let numbers = new Float64Array(16 + ((end - start) >> 2));
  let [count, lineStart, width, blankLines, hasBlankLines] = [0, 0, 0, 0, false];

  for (let at = start; at <= end;) {
    let code = at < end ? bytes[at] : LINE_FEED;
    if (
      code === SPACE ||
      code === TAB ||
      code === RETURN ||
      code === SEMICOLON ||
      (code === COMMA && isCommaSeparator)
    ) {
      at++;
      continue;
    }
    if (code === LINE_FEED) {
      if (count === lineStart) blankLines++;
      else width = width === 0 || width === count - lineStart ? count - lineStart : NaN;
      hasBlankLines ||= count > lineStart && blankLines > 0;
      lineStart = count;
      at++;
      continue;
    }

    const sign = code === MINUS ? -1 : 1;
    if (code === MINUS || code === PLUS) code = ++at < end ? bytes[at] : LINE_FEED;
    let mantissa = 0;
    let digits = 0;
    let exponent = 0;
    for (; (code - ZERO) >>> 0 < 10; code = ++at < end ? bytes[at] : LINE_FEED, digits++)
      mantissa = 10 * mantissa + (code - ZERO);
    if (code === markCode) {
      for (
        code = ++at < end ? bytes[at] : LINE_FEED;
        (code - ZERO) >>> 0 < 10;
        code = ++at < end ? bytes[at] : LINE_FEED, exponent--
      )
        mantissa = 10 * mantissa + (code - ZERO);
      digits -= exponent;
    }
    if (digits === 0) {
      if (!isNanAt(bytes, at)) return undefined;
      mantissa = NaN;
      at += 3;
    } else if ((code | LOWER_CASE) === E) {
      const isNegative = bytes[++at] === MINUS;
      if (isNegative || bytes[at] === PLUS) at++;
      const first = at;
      let stated = 0;
      for (; at < end && (bytes[at] - ZERO) >>> 0 < 10; at++)
        stated = 10 * stated + (bytes[at] - ZERO);
      if (at === first) return undefined;
      exponent += isNegative ? -stated : stated;
    }
    code = at < end ? bytes[at] : LINE_FEED;
    if ((code > SPACE && code !== COMMA && code !== SEMICOLON) || digits > 40) return undefined;

    if (count === numbers.length) numbers = grown(numbers);
    numbers[count++] = sign * scaled(mantissa, exponent);
  }
  return { numbers: numbers.subarray(0, count), width, hasBlankLines };
}

function scaled(mantissa: number, exponent: number): number {
  if (exponent <= 0 && exponent > -23) return mantissa / POWERS_OF_TEN[-exponent];
  return exponent > 0 && exponent < 23
    ? mantissa * POWERS_OF_TEN[exponent]
    : mantissa && mantissa * 10 ** exponent;
}

function isNanAt(bytes: Uint8Array, at: number): boolean {
  return (
    (bytes[at] | LOWER_CASE) === N &&
    (bytes[at + 1] | LOWER_CASE) === A &&
    (bytes[at + 2] | LOWER_CASE) === N
  );
}

function grown(numbers: Float64Array): Float64Array<ArrayBuffer> {
  const larger = new Float64Array(2 * numbers.length);
  larger.set(numbers);
  return larger;
}

/** Where the line of this number, from 1, begins; the end if there is none. */
export function startOfLine(bytes: Uint8Array, line: number): number {
  let at = 0;
  for (let passed = 1; passed < line && at < bytes.length; passed++)
    at = bytes.indexOf(LINE_FEED, at) + 1 || bytes.length;
  return at;
}

export function everyNth(
  numbers: ArrayLike<number>,
  first: number,
  step: number,
  count: number,
): Float64Array {
  const picked = new Float64Array(count);
  for (let index = 0; index < count; index++) picked[index] = numbers[first + index * step];
  return picked;
}

/** A file's header and its first lines of numbers, as text; empty if it is binary. */
export function headOf(bytes: Uint8Array): string {
  const first = bytes.subarray(0, MAX_HEAD_BYTES);
  let end = 0;
  for (let dataLines = 0; dataLines < DATA_LINES_IN_HEAD && end < first.length;) {
    const beginning = String.fromCharCode(...first.subarray(end, end + 24));
    dataLines = /^\s*[-+.\d][-+.,;\s\dEeNan]*$/.test(beginning) ? dataLines + 1 : 0;
    end = first.indexOf(LINE_FEED, end) + 1 || first.length;
  }
  try {
    return decodeText(first.subarray(0, end)).text;
  } catch {
    return "";
  }
}
