import { MAX_CHANNELS } from "../../../src/core/block.ts";
import { InputError } from "../../../src/core/errors.ts";
import { distinctNames, plural } from "../../../src/core/words.ts";
import { parseUnit } from "../text/labels.ts";
import type { Series } from "./series.ts";

/** The file ids of OpenFAST's `.outb`. All but `uncompressed` hold scaled 16-bit integers. */
const FILE_ID = { withTime: 1, withoutTime: 2, uncompressed: 3, withNameLength: 4 };
const DEFAULT_NAME_LENGTH = 10;

export function isOpenFastBinary(bytes: Uint8Array): boolean {
  return Object.values(FILE_ID).includes(bytes[0]) && bytes[1] === 0;
}

export function parseOpenFastBinary(bytes: Uint8Array): Series {
  const cursor = new Cursor(bytes);
  const id = cursor.int16();
  const nameLength = id === FILE_ID.withNameLength ? cursor.int16() : DEFAULT_NAME_LENGTH;
  const count = cursor.int32();
  const rows = cursor.int32();
  if (count < 1 || count > MAX_CHANNELS || rows < 1 || nameLength < 1) {
    throw new InputError(
      `its OpenFAST header declares ${count} channels and ${rows} rows; 1 to ${MAX_CHANNELS} channels and at least one row are read.`,
    );
  }
  // With packed times these are their scale and offset; otherwise the first time and the step.
  const [timeA, timeB] = [cursor.float64(), cursor.float64()];
  const isScaled = id !== FILE_ID.uncompressed;
  const scales = repeat(isScaled ? count : 0, () => cursor.float32());
  const offsets = repeat(isScaled ? count : 0, () => cursor.float32());
  cursor.text(cursor.int32());
  const names = distinctNames(repeat(count + 1, () => cursor.text(nameLength))).slice(1);
  const units = repeat(count + 1, () => parseUnit(cursor.text(nameLength))).slice(1);

  const rowBytes = count * (isScaled ? 2 : 8) + (id === FILE_ID.withTime ? 4 : 0);
  if (rows * rowBytes > cursor.remaining) {
    throw new InputError(
      `it is cut off: it declares ${plural(rows, "row")} and has room for ${plural(Math.floor(cursor.remaining / rowBytes), "row")}.`,
    );
  }
  const time = new Float64Array(rows).map((_, row) =>
    id === FILE_ID.withTime ? (cursor.int32() - timeB) / timeA : timeA + row * timeB,
  );
  const values = repeat(count, () => new Float64Array(rows));
  for (let row = 0; row < rows; row++) {
    for (let channel = 0; channel < count; channel++) {
      values[channel][row] = isScaled
        ? (cursor.int16() - offsets[channel]) / scales[channel]
        : cursor.float64();
    }
  }
  const channels = names.map((name, index) => ({ name, unit: units[index] }));
  return { kind: "series", rows, time, channels, values, notices: [] };
}

function repeat<Value>(length: number, read: () => Value): Value[] {
  return Array.from({ length }, read);
}

/** Reads little-endian values one after another. */
class Cursor {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  #offset = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get remaining(): number {
    return this.#bytes.length - this.#offset;
  }

  int16(): number {
    return this.#view.getInt16(this.#take(2), true);
  }

  int32(): number {
    return this.#view.getInt32(this.#take(4), true);
  }

  float32(): number {
    return this.#view.getFloat32(this.#take(4), true);
  }

  float64(): number {
    return this.#view.getFloat64(this.#take(8), true);
  }

  /** Older files write units such as kN·m in Latin-1. */
  text(length: number): string {
    return new TextDecoder("latin1")
      .decode(this.#bytes.subarray(this.#take(length), this.#offset))
      .trim();
  }

  #take(length: number): number {
    if (length < 0 || length > this.remaining) {
      throw new InputError(`its OpenFAST header is cut off or damaged at byte ${this.#offset}.`);
    }
    this.#offset += length;
    return this.#offset - length;
  }
}
