import type { Channel } from "../../../src/core/block.ts";
import { UNKNOWN_UNIT } from "../../../src/core/units.ts";

/** Splits a column's label, such as `speed [rpm]` or `speed (rpm)`, into name and unit. */
export function parseLabel(label: string): Channel {
  const text = label.normalize("NFC").trim();
  const suffixed = /^(t|time)[_ /]+(s|ms|us|ns|min)$/i.exec(text);
  if (suffixed) return { name: suffixed[1], unit: suffixed[2] };
  const match = /\[([^[\]]*)\]$|\(([^()]*)\)$/.exec(text);
  // `p(1)` and `p[1]` are elements of an array, not a pressure in units of 1.
  if (!match || /\S[[(]\d+.$/.test(text)) return { name: text, unit: UNKNOWN_UNIT };
  return { name: text.slice(0, match.index).trim(), unit: parseUnit(match[0]) };
}

/** Reads a cell of a units row: `(m/s)`, `[m/s]` or `m/s`. */
export function parseUnit(cell: string): string {
  return (
    cell
      .trim()
      .replace(/^\((.*)\)$|^\[(.*)\]$/, "$1$2")
      .trim() || UNKNOWN_UNIT
  );
}

const TIME_NAME =
  /^(t|time|time ?stamp|date[ _-]?time|date|(elapsed|unix|run|sim)[ _]?time|x_value|zeit|tijd|temps|tiempo)$/i;

export function isTimeName(name: string): boolean {
  return TIME_NAME.test(name);
}

/** For formats whose order of columns says nothing: there a lone `T` is a temperature or a thrust. */
export function isPlainTimeName(name: string): boolean {
  return name !== "T" && isTimeName(name);
}

export function isPixelUnit(unit: string): boolean {
  return /^(pix|px)/i.test(unit);
}
