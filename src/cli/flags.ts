import { type Command, InvalidArgumentError, Option } from "commander";
import { type Dimension, parseQuantity } from "../core/units.ts";

// Parsers and groups of flags. Nothing heavy is imported here, so that --help is quick.

function parser<Value>(
  parse: (text: string) => Value | undefined,
  expected: string,
): (text: string) => Value {
  return (text) => {
    const value = parse(text);
    if (value === undefined) throw new InvalidArgumentError(`Expected ${expected}.`);
    return value;
  };
}

function within(value: number, most = Number.MAX_VALUE): number | undefined {
  return value > 0 && value <= most ? value : undefined;
}

/** A bare number is in SI units. */
function positive(text: string, dimension: Dimension, most?: number): number | undefined {
  return within(parseQuantity(text, dimension) ?? Number(text), most);
}

export const seconds = parser(
  (text) => positive(text, "time", 20 * 86_400),
  "a time of up to 20 days, such as 30 or 2min",
);
export const runTime = parser(
  (text) => [parseQuantity(text, "time") ?? Number(text || NaN)].find((time) => time >= 0),
  "a time since the run's start, such as 30 or 2min",
);
export const frequency = parser(
  (text) => positive(text, "frequency"),
  "a rate, such as 15 or 10kHz",
);
export const factor = parser((text) => within(Number(text)), "a number above zero");
export const speed = parser(
  (text) => (/^max$/i.test(text) ? Infinity : within(Number(text))),
  "a number above zero, or max",
);
export const length = parser(
  (text) => within(parseQuantity(text, "length") ?? NaN),
  "a length with its unit, such as 450mm",
);
/** A bare number is in SI units. */
export function inSi(dimension: Dimension, example: string): (text: string) => number {
  return parser((text) => positive(text, dimension), `a value above zero, such as ${example}`);
}
/** Without a `count`, any number of them. */
export function numbers(count?: number): (text: string) => number[] {
  return parser(
    (text) => {
      const values = text.split(",").map((part) => (part.trim() === "" ? NaN : Number(part)));
      return values.length === (count ?? values.length) && values.every(Number.isFinite)
        ? values
        : undefined;
    },
    `${count ?? "some"} numbers with commas between them`,
  );
}
export function shift(text: string, axes = 2): [string, number[]] {
  const at = text.lastIndexOf("=");
  return [text.slice(0, Math.max(0, at)), numbers(axes)(text.slice(at + 1))];
}
/** Reads `a=b,c=d`, and adds it to the earlier pairs. */
export function pairs(text: string, earlier: string[][] = []): string[][] {
  const read = text.split(",").map((pair) => pair.split("=").map((part) => part.trim()));
  if (read.every((pair) => pair.length === 2 && !pair.includes(""))) return [...earlier, ...read];
  throw new InvalidArgumentError("Expected pairs such as airspeed=TASX,roll=ROLL.");
}
export function repeated<Value>(
  parse: (text: string) => Value,
): (text: string, earlier?: Value[]) => Value[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}
/** A bare number is in degrees. It is given on as a rig would write it. */
export const angle = parser(
  (text) => [text, `${text} deg`].find((written) => parseQuantity(written, "angle") !== undefined),
  "an angle, such as 40",
);
export function count(most: number): (text: string) => number {
  return parser(
    (text) => (/^\d+$/.test(text) ? within(Number(text), most) : undefined),
    `a whole number from 1 to ${most}`,
  );
}
export const seed = parser(
  (text) => (/^\d{1,9}$/.test(text) ? Number(text) : undefined),
  "a whole number",
);

export function withPageFlags(command: Command): Command {
  return command
    .option("--listen <address>", "serve the page there, such as 127.0.0.1:8081")
    .option("--no-web", "serve no page")
    .option("--duration <time>", "stop after this long", seconds);
}

export function withOutputFlags(command: Command): Command {
  return withPageFlags(command)
    .option("--out <folder>", "record into a subfolder of this one")
    .option("--no-record", "record nothing");
}

export function decimalFlag(): Option {
  return new Option("--decimal <mark>", "the decimal mark, if the data cannot tell").choices([
    "point",
    "comma",
  ]);
}

export function encodingFlag(): Option {
  return new Option("--encoding <name>", "a code page, such as windows-1251");
}

export function withTableFlags(command: Command): Command {
  return command
    .option("--stream <name>", "which raster, group or topic, if the file has several")
    .option("--time <column>", "the column that holds the time")
    .addOption(decimalFlag())
    .addOption(
      new Option("--dates <order>", "how 01/02/2024 is read, if the data cannot tell").choices([
        "dayFirst",
        "monthFirst",
      ]),
    )
    .addOption(encodingFlag());
}
