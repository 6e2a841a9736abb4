import { setImmediate } from "node:timers/promises";
import { basename } from "node:path";
import { eachInFile, inFile, InputError } from "../../src/core/errors.ts";
import type { Tracks } from "../../src/core/tracks.ts";
import { isTecplot } from "../formats/field/tecplot-header.ts";
import type { SnapshotParser } from "../formats/points/columns.ts";
import { TableRows } from "../formats/points/table-rows.ts";
import { TecplotZones } from "../formats/points/tecplot-zones.ts";
import { parseVti } from "../formats/points/vti.ts";
import { parseLegacyVtk } from "../formats/points/vtk-legacy.ts";
import { textParts } from "../formats/text/parts.ts";
import { headOf } from "../formats/text/scan.ts";
import type { TableOptions } from "../formats/text/table.ts";
import { fileBytes } from "./bytes.ts";
import { readBytes } from "./read.ts";

/** The snapshots of a file of particle tracks or volumes. Text streams, whatever its size; a VTK file is read whole. */
export async function* readTracks(
  path: string,
  options: TableOptions = {},
): AsyncGenerator<Tracks> {
  const name = basename(path);
  let parser: SnapshotParser | undefined;
  for (const { lines } of eachInFile(path, textParts(fileBytes(path), options.encoding))) {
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
    // Timers and sockets get their turn between the parts.
    await setImmediate();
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
