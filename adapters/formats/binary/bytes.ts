import { inflateSync } from "node:zlib";
import { InputError } from "../../../src/core/errors.ts";

/** A file's content, which need not fit in memory. */
export interface Bytes {
  readonly size: number;
  /** Throws unless all of it is there. What it returns stays as it is. */
  read(offset: number, length: number): Uint8Array;
}

/** The most that is read or unpacked in one piece. */
export const MAX_PIECE_BYTES = 512e6;

export function damagedAt(offset: number): InputError {
  return new InputError(`it is cut off or damaged at byte ${offset}.`);
}

export function checkRange(size: number, offset: number, length: number): void {
  if (!(offset >= 0 && length >= 0 && offset + length <= size && length <= MAX_PIECE_BYTES))
    throw damagedAt(Math.min(size, offset));
}

export function inMemory(bytes: Uint8Array): Bytes {
  return {
    size: bytes.length,
    read(offset, length) {
      checkRange(bytes.length, offset, length);
      return bytes.subarray(offset, offset + length);
    },
  };
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The same memory, not a copy. */
export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function hasMagic(bytes: Uint8Array, magic: string, offset = 0): boolean {
  return String.fromCharCode(...bytes.subarray(offset, offset + magic.length)) === magic;
}

/** Unpacks zlib's data, of at most `length` bytes. `offset` is where they are in the file. */
export function inflate(packed: Uint8Array, length: number, offset: number): Uint8Array {
  if (length > MAX_PIECE_BYTES)
    throw new InputError(
      `the compressed data at byte ${offset} unpack to ${Math.ceil(length / 1e6)} MB, and the limit is ${MAX_PIECE_BYTES / 1e6} MB.`,
    );
  try {
    return inflateSync(packed, { maxOutputLength: Math.max(1, length) });
  } catch {
    throw damagedAt(offset);
  }
}
