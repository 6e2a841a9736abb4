import { createReadStream } from "node:fs";
import { basename } from "node:path";
import { causeOf, inFile, InputError } from "../../src/core/errors.ts";
import type { Tracks } from "../../src/core/tracks.ts";
import { isTecplot } from "../formats/field/tecplot-header.ts";
import type { SnapshotParser } from "../formats/points/columns.ts";
import { TableRows } from "../formats/points/table-rows.ts";
import { TecplotZones } from "../formats/points/tecplot-zones.ts";
import { parseVti } from "../formats/points/vti.ts";
import { parseLegacyVtk } from "../formats/points/vtk-legacy.ts";
import { utf16Encoding } from "../formats/text/decode.ts";
import { headOf } from "../formats/text/scan.ts";
import type { TableOptions } from "../formats/text/table.ts";
import { readBytes } from "./read.ts";

const CHUNK_BYTES = 1 << 20;
const [LINE_FEED, RETURN] = [0x0a, 0x0d];

/** The snapshots of a file of particle tracks or volumes. Text streams, whatever its size; a VTK file is read whole. */
export async function* readTracks(
  path: string,
  options: TableOptions = {},
): AsyncGenerator<Tracks> {
  const name = basename(path);
  let parser: SnapshotParser | undefined;
  for await (const lines of wholeLines(path)) {
    const parseWhole = parser ? undefined : vtkParserFor(lines);
    if (parseWhole) {
      const bytes = await readBytes(path);
      yield inFile(path, () => parseWhole(bytes, name));
      return;
    }
    const own = (parser ??= isTecplot(headOf(lines))
      ? new TecplotZones(name)
      : new TableRows(name, options));
    yield* inFile(path, () => own.push(lines));
  }
  yield* inFile(path, () => {
    if (!parser) throw new InputError("the file is empty.");
    return parser.finish();
  });
}

function vtkParserFor(first: Uint8Array): typeof parseVti | undefined {
  const start = Buffer.from(first.subarray(0, 400)).toString("latin1");
  if (/^\W*vtk DataFile/i.test(start)) return parseLegacyVtk;
  return start.includes("<VTKFile") ? parseVti : undefined;
}

/** In pieces that end with a line, in an encoding that has ASCII's bytes. */
async function* wholeLines(path: string): AsyncGenerator<Uint8Array> {
  let rest = Buffer.alloc(0);
  let decode: ((chunk: Buffer) => Uint8Array) | undefined;
  try {
    for await (const chunk of createReadStream(path, {
      highWaterMark: CHUNK_BYTES,
    }) as AsyncIterable<Buffer>) {
      decode ??= decoderFor(chunk);
      const bytes = Buffer.concat([rest, decode(chunk)]);
      const end =
        bytes.lastIndexOf(LINE_FEED) + 1 || (bytes.length > 2 * CHUNK_BYTES ? bytes.length : 0);
      rest = bytes.subarray(end);
      // A small file comes in one piece, whatever its last line is like.
      if (chunk.length < CHUNK_BYTES) rest = bytes;
      else if (end > 0) yield bytes.subarray(0, end);
    }
  } catch (error) {
    throw new InputError(`Cannot read ${path}: ${causeOf(error)}.`, { cause: error });
  }
  if (rest.length > 0) yield rest;
}

function decoderFor(first: Buffer): (chunk: Buffer) => Uint8Array {
  const encoding = utf16Encoding(first);
  const decoder = encoding === undefined ? undefined : new TextDecoder(encoding);
  if (decoder) return (chunk) => Buffer.from(decoder.decode(chunk, { stream: true }));
  return first.includes(LINE_FEED)
    ? (chunk) => chunk
    : (chunk) => chunk.map((byte) => (byte === RETURN ? LINE_FEED : byte));
}
