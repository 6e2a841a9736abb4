import { crc32 } from "node:zlib";
import { type Message, type MessageIndex, Opcode } from "@mcap/core";

// Just enough of MCAP's framing for Wakescope's own chunks. The library copies every byte three or four
// times, and its stream reader cannot begin in the middle of a file and gives up at a damaged chunk.

export const OPCODES: Record<
  "CHUNK" | "CHUNK_INDEX" | "MESSAGE" | "METADATA" | "DATA_END" | "FOOTER",
  number
> = Opcode;

/** A record begins with its opcode and the length of what follows. */
export const RECORD_PREFIX_BYTES = 9;

/** Offsets within a chunk record, if it is uncompressed, and within a message record. */
const CHUNK = {
  startTime: 9,
  endTime: 17,
  size: 25,
  crc: 33,
  compression: 37,
  length: 41,
  records: 49,
};
const MESSAGE = { channelId: 9, sequence: 11, logTime: 15, publishTime: 23, data: 31 };

export interface RawMessage {
  readonly channelId: number;
  readonly logTime: bigint;
  readonly publishTime: bigint;
  /** A view into the chunk. */
  readonly data: Uint8Array;
}

export function recordLength(bytes: Buffer, offset = 0): number {
  return RECORD_PREFIX_BYTES + Number(bytes.readBigUInt64LE(offset + 1));
}

export function chunkLengthOf(messages: readonly Message[]): number {
  return messages.reduce((sum, { data }) => sum + MESSAGE.data + data.length, CHUNK.records);
}

/** Fills `chunk`, which has just that length, with messages in the order of their log times. */
export function writeChunk(
  chunk: Buffer,
  messages: readonly Message[],
): { size: bigint; indexes: MessageIndex[] } {
  const indexes = new Map<number, MessageIndex>();
  let offset = CHUNK.records;
  for (const { channelId, sequence, logTime, publishTime, data } of messages) {
    const index = indexes.get(channelId) ?? { channelId, records: [] };
    indexes.set(channelId, index);
    index.records.push([logTime, BigInt(offset - CHUNK.records)]);
    writePrefix(chunk, offset, OPCODES.MESSAGE, MESSAGE.data + data.length);
    chunk.writeUInt16LE(channelId, offset + MESSAGE.channelId);
    chunk.writeUInt32LE(sequence >>> 0, offset + MESSAGE.sequence);
    chunk.writeBigUInt64LE(logTime, offset + MESSAGE.logTime);
    chunk.writeBigUInt64LE(BigInt.asUintN(64, publishTime), offset + MESSAGE.publishTime);
    chunk.set(data, offset + MESSAGE.data);
    offset += MESSAGE.data + data.length;
  }
  const size = BigInt(chunk.length - CHUNK.records);
  writePrefix(chunk, 0, OPCODES.CHUNK, chunk.length);
  chunk.writeBigUInt64LE(messages[0].logTime, CHUNK.startTime);
  chunk.writeBigUInt64LE(messages[messages.length - 1].logTime, CHUNK.endTime);
  chunk.writeBigUInt64LE(size, CHUNK.size);
  chunk.writeUInt32LE(crc32(chunk.subarray(CHUNK.records)), CHUNK.crc);
  chunk.writeUInt32LE(0, CHUNK.compression);
  chunk.writeBigUInt64LE(size, CHUNK.length);
  return { size, indexes: [...indexes.values()] };
}

function writePrefix(bytes: Buffer, offset: number, opcode: number, length: number): void {
  bytes[offset] = opcode;
  bytes.writeBigUInt64LE(BigInt(length - RECORD_PREFIX_BYTES), offset + 1);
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
      publishTime: chunk.readBigUInt64LE(offset + MESSAGE.publishTime),
      data: chunk.subarray(offset + MESSAGE.data, offset + recordLength(chunk, offset)),
    });
  }
  return messages;
}
