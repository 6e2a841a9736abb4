import { MAX_CHANNELS } from "../../../src/core/block.ts";
import { InputError } from "../../../src/core/errors.ts";
import { distinctNames, plural } from "../../../src/core/words.ts";
import { inMemory } from "../binary/bytes.ts";
import { Cursor } from "../binary/cursor.ts";
import { parseUnit } from "../text/labels.ts";
import type { Series } from "./series.ts";

/** The file ids of OpenFAST's `.outb`. All but `uncompressed` hold scaled 16-bit integers. */
const FILE_ID = { withTime: 1, withoutTime: 2, uncompressed: 3, withNameLength: 4 };
const DEFAULT_NAME_LENGTH = 10;

export function isOpenFastBinary(bytes: Uint8Array): boolean {
  return Object.values(FILE_ID).includes(bytes[0]) && bytes[1] === 0;
}

export function parseOpenFastBinary(bytes: Uint8Array): Series {
  const cursor = new Cursor(inMemory(bytes), 0, bytes.length);
  const id = cursor.next("int16");
  const nameLength = id === FILE_ID.withNameLength ? cursor.next("int16") : DEFAULT_NAME_LENGTH;
  const count = cursor.next("int32");
  const rows = cursor.next("int32");
  if (count < 1 || count > MAX_CHANNELS || rows < 1 || nameLength < 1) {
    throw new InputError(
      `its OpenFAST header declares ${count} channels and ${rows} rows; 1 to ${MAX_CHANNELS} channels and at least one row are read.`,
    );
  }
  // With packed times these are their scale and offset; otherwise the first time and the step.
  const timeA = cursor.next("float64");
  const timeB = cursor.next("float64");
  const isScaled = id !== FILE_ID.uncompressed;
  const scales = repeat(isScaled ? count : 0, () => cursor.next("float32"));
  const offsets = repeat(isScaled ? count : 0, () => cursor.next("float32"));
  cursor.skip(cursor.next("int32"));
  // Older files write units such as kN·m in Latin-1.
  const label = (): string => cursor.text(nameLength, "latin1").trim();
  const names = distinctNames(repeat(count + 1, label)).slice(1);
  const units = repeat(count + 1, () => parseUnit(label())).slice(1);

  const rowBytes = count * (isScaled ? 2 : 8) + (id === FILE_ID.withTime ? 4 : 0);
  if (rows * rowBytes > cursor.remaining) {
    throw new InputError(
      `it is cut off: it declares ${plural(rows, "row")} and has room for ${plural(Math.floor(cursor.remaining / rowBytes), "row")}.`,
    );
  }
  const time = new Float64Array(rows).map((_, row) =>
    id === FILE_ID.withTime ? (cursor.next("int32") - timeB) / timeA : timeA + row * timeB,
  );
  const values = repeat(count, () => new Float64Array(rows));
  for (let row = 0; row < rows; row++) {
    for (let channel = 0; channel < count; channel++) {
      values[channel][row] = isScaled
        ? (cursor.next("int16") - offsets[channel]) / scales[channel]
        : cursor.next("float64");
    }
  }
  const channels = names.map((name, index) => ({ name, unit: units[index] }));
  return { kind: "series", rows, time, channels, values, notices: [] };
}

function repeat<Value>(length: number, read: () => Value): Value[] {
  return Array.from({ length }, read);
}
