import { crc32 } from "node:zlib";
import { Opcode } from "@mcap/core";

// Just enough of MCAP's framing to read Wakescope's own chunks. The library's stream reader copies
// every byte three times, cannot begin in the middle of a file, and gives up at a damaged chunk.

export const OPCODES: Record<"CHUNK" | "MESSAGE" | "METADATA" | "DATA_END", number> = Opcode;

/** A record begins with its opcode and the length of what follows. */
export const RECORD_PREFIX_BYTES = 9;

/** Offsets within a chunk record, if it is uncompressed, and within a message record. */
const CHUNK = { crc: 33, compression: 37, length: 41, records: 49 };
const MESSAGE = { channelId: 9, logTime: 15, data: 31 };

export interface RawMessage {
  readonly channelId: number;
  readonly logTime: bigint;
  /** A view into the chunk. */
  readonly data: Uint8Array;
}

export function recordLength(bytes: Buffer, offset = 0): number {
  return RECORD_PREFIX_BYTES + Number(bytes.readBigUInt64LE(offset + 1));
}

/** The messages of a chunk record; undefined if it is compressed or fails its checksum. */
export function messagesIn(chunk: Buffer): RawMessage[] | undefined {
  const isIntact =
    chunk.length >= CHUNK.records &&
    chunk.readUInt32LE(CHUNK.compression) === 0 &&
    Number(chunk.readBigUInt64LE(CHUNK.length)) === chunk.length - CHUNK.records &&
    crc32(chunk.subarray(CHUNK.records)) === chunk.readUInt32LE(CHUNK.crc);
  if (!isIntact) return undefined;

  const messages: RawMessage[] = [];
  for (let offset = CHUNK.records; offset < chunk.length; offset += recordLength(chunk, offset)) {
    if (chunk[offset] !== OPCODES.MESSAGE) continue;
    messages.push({
      channelId: chunk.readUInt16LE(offset + MESSAGE.channelId),
      logTime: chunk.readBigUInt64LE(offset + MESSAGE.logTime),
      data: chunk.subarray(offset + MESSAGE.data, offset + recordLength(chunk, offset)),
    });
  }
  return messages;
}
