import { InputError } from "../../src/core/errors.ts";
import type { Field } from "../../src/core/field.ts";
import { hasMagic } from "./binary/bytes.ts";
import { dantecVectors, isDantec } from "./field/dantec.ts";
import { davisTextVectors, isDavisText } from "./field/davis-text.ts";
import { isVc7, parseVc7 } from "./field/davis-vc7.ts";
import { assembleField, type Vectors } from "./field/grid.ts";
import { parseNetCdf } from "./field/netcdf.ts";
import { tableVectors } from "./field/table.ts";
import { isTecplot } from "./field/tecplot-header.ts";
import { parseTecplot } from "./field/tecplot.ts";
import { isNetCdf } from "./netcdf/variables.ts";
import { type ReadOptions, tableToSeries } from "./series/delimited.ts";
import { isOpenFastBinary, parseOpenFastBinary } from "./series/openfast-binary.ts";
import type { Series } from "./series/series.ts";
import { readTable } from "./text/read-table.ts";
import { headOf } from "./text/scan.ts";
import type { Table } from "./text/table.ts";

export type { ReadOptions };

export interface Frame {
  readonly kind: "frame";
  readonly field: Field;
  /** The file states how many vectors it has, so it cannot have lost whole rows unnoticed. */
  readonly isCounted: boolean;
  /** The file ends with a line end, so its last number cannot be cut short. */
  readonly isTerminated: boolean;
}

interface DataFile {
  readonly bytes: Uint8Array;
  readonly name: string;
  /** Its beginning as text, or empty if it is binary. */
  readonly head: string;
  readonly options: ReadOptions;
}

interface Format {
  readonly matches: (file: DataFile) => boolean;
  readonly parse: (file: DataFile) => Series | Frame;
}

/** The formats that are read whole, tried in order. A format is recognised by its content, whatever the file is called. */
const FORMATS: readonly Format[] = [
  {
    matches: ({ bytes }) => isOpenFastBinary(bytes),
    parse: ({ bytes }) => parseOpenFastBinary(bytes),
  },
  { matches: ({ bytes }) => isVc7(bytes), parse: (file) => toFrame(parseVc7(file.bytes), file) },
  {
    matches: ({ bytes }) => isNetCdf(bytes),
    parse: (file) => toFrame(parseNetCdf(file.bytes), file),
  },
  {
    matches: ({ bytes }) => hasMagic(bytes, "\x89MCAP"),
    parse: () => refuse("it is one segment of a run. Name the run's folder."),
  },
  {
    matches: ({ bytes }) =>
      /^# vtk DataFile|<VTKFile/.test(Buffer.from(bytes.subarray(0, 200)).toString("latin1")),
    parse: () => refuse('it is a VTK volume, which "wakescope wake" reads.'),
  },
  {
    matches: ({ head }) => isTecplot(head),
    parse: (file) => toFrame(parseTecplot(file.bytes, file.head), file),
  },
  { matches: ({ head }) => isDavisText(head), parse: (file) => fromTable(file, davisTextVectors) },
  { matches: ({ head }) => isDantec(head), parse: (file) => fromTable(file, dantecVectors) },
  {
    matches: ({ head }) => head !== "",
    parse: (file) =>
      fromTable(file, file.options.time === undefined ? tableVectors : () => undefined),
  },
];

export function parseDataFile(
  bytes: Uint8Array,
  name: string,
  options: ReadOptions = {},
): Series | Frame {
  if (bytes.length === 0) throw new InputError("the file is empty.");
  const file = { bytes, name, options, head: headOf(bytes) };
  const format = FORMATS.find(({ matches }) => matches(file));
  if (format) return format.parse(file);
  throw new InputError(
    "its format is not one that Wakescope reads: delimited text, MATLAB, MDF 4, TDMS, ULog, NetCDF, OpenFAST, MAVLink .tlog, Tecplot or DaVis .vc7.",
  );
}

function refuse(message: string): never {
  throw new InputError(message);
}

/** In any encoding: a line end, and after it only spaces and UTF-16's zero bytes. */
function endsWithLineEnd(bytes: Uint8Array): boolean {
  return /[\n\r][\s\0]*$/.test(String.fromCharCode(...bytes.subarray(-200)));
}

function toFrame(vectors: Vectors, { bytes, name, head }: DataFile): Frame {
  const isBinary = head === "";
  return {
    kind: "frame",
    field: assembleField(vectors, name),
    isCounted: vectors.isCounted,
    isTerminated: isBinary || endsWithLineEnd(bytes),
  };
}

/** A table in which `findVectors` finds none is a series. */
function fromTable(
  file: DataFile,
  findVectors: (table: Table, head: string) => Vectors | undefined,
): Series | Frame {
  const table = readTable(file.bytes, file.head, file.options);
  const vectors = findVectors(table, file.head);
  if (!vectors) return tableToSeries(table, file.options);
  if (table.cutOffLine) throw new InputError(`it is cut off in line ${table.cutOffLine}.`);
  return toFrame(vectors, file);
}
