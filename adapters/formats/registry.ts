import { InputError } from "../../src/core/errors.ts";
import type { Field } from "../../src/core/field.ts";
import { assembleField } from "./field/grid.ts";
import { openPivVectors } from "./field/openpiv.ts";
import { isTecplot } from "./field/tecplot-header.ts";
import { parseTecplot } from "./field/tecplot.ts";
import { tableToSeries } from "./series/delimited.ts";
import { isOpenFastBinary, parseOpenFastBinary } from "./series/openfast-binary.ts";
import type { Series } from "./series/series.ts";
import { decodeExactText, decodeText } from "./text/decode.ts";
import { parseTable, type TableOptions } from "./text/table.ts";

export interface ReadOptions extends TableOptions {
  /** The column that holds the time. Default: the one named like `time`. */
  readonly time?: string;
}

export interface Frame {
  readonly kind: "frame";
  readonly field: Field;
  /** The file states how many vectors it has, so it cannot have lost whole rows unnoticed. */
  readonly isCounted: boolean;
  /** The file ends with a line end, so its last number cannot be cut short. */
  readonly isTerminated: boolean;
}

interface Format {
  /** `head` is the file's beginning as text, or empty if it is binary. */
  readonly matches: (head: string, bytes: Uint8Array) => boolean;
  readonly parse: (bytes: Uint8Array, file: string, options: ReadOptions) => Series | Frame;
}

/** Tried in order. A format is recognised by its content, whatever the file is called. */
const FORMATS: readonly Format[] = [
  { matches: (_, bytes) => isOpenFastBinary(bytes), parse: parseOpenFastBinary },
  {
    matches: (_, bytes) => hasMcapMagic(bytes),
    parse: () => refuse("it is one segment of a run. Name the run's folder."),
  },
  { matches: isTecplot, parse: parseTecplotFrame },
  // These would pass for plain tables, and lose their marks of invalid vectors or their units.
  unsupported(/^#DaVis/i, "DaVis text export", "Export it as Tecplot .dat."),
  unsupported(/^>>\*HEADER\*<</m, "Dantec export", "Export it as Tecplot .dat."),
  unsupported(/^PIVlab /i, "PIVlab text export", "Export it as Tecplot .dat."),
  unsupported(
    /^trace_names[,;]/m,
    "ControlDesk CSV export",
    "Save it with one row of names above the numbers.",
  ),
  { matches: (head) => head !== "", parse: parseDelimited },
];

export function parseDataFile(
  bytes: Uint8Array,
  file: string,
  options: ReadOptions = {},
): Series | Frame {
  if (bytes.length === 0) throw new InputError("the file is empty.");
  const head = headOf(bytes);
  const format = FORMATS.find(({ matches }) => matches(head, bytes));
  if (format) return format.parse(bytes, file, options);
  throw new InputError(
    "its format is not one that Wakescope reads: delimited text, OpenFAST .out and .outb, Tecplot (DaVis .dat, TSI .vec and .v3d) or OpenPIV text.",
  );
}

function headOf(bytes: Uint8Array): string {
  try {
    return decodeText(bytes.subarray(0, 65_536)).text;
  } catch {
    return "";
  }
}

function unsupported(signature: RegExp, name: string, advice: string): Format {
  return {
    matches: (head) => signature.test(head),
    parse: () => refuse(`it is a ${name}, which Wakescope does not read. ${advice}`),
  };
}

function refuse(message: string): never {
  throw new InputError(message);
}

function hasMcapMagic(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, 5)) === "\x89MCAP";
}

function endsWithLineEnd(text: string): boolean {
  return /\n\s*$/.test(text.slice(-200));
}

function parseTecplotFrame(bytes: Uint8Array, file: string): Frame {
  const { text } = decodeText(bytes);
  const { vectors, isCounted } = parseTecplot(text);
  return {
    kind: "frame",
    field: assembleField(vectors, file),
    isCounted,
    isTerminated: endsWithLineEnd(text),
  };
}

function parseDelimited(bytes: Uint8Array, file: string, options: ReadOptions): Series | Frame {
  const text = decodeExactText(bytes);
  const table = parseTable(text, options);
  const vectors = options.time === undefined ? openPivVectors(table) : undefined;
  if (!vectors) return tableToSeries(table, options.time);
  if (table.cutOffLine) throw new InputError(`it is cut off in line ${table.cutOffLine}.`);
  return {
    kind: "frame",
    field: assembleField(vectors, file),
    isCounted: false,
    isTerminated: endsWithLineEnd(text),
  };
}
