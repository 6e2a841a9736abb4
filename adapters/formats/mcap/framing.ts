import { crc32 } from "node:zlib";

// Just enough of MCAP's framing to step over a damaged chunk, where the library's reader gives up.

/** A record begins with its opcode and the length of what follows. */
export const RECORD_PREFIX_BYTES = 9;
const CHUNK_CRC_OFFSET = RECORD_PREFIX_BYTES + 24;

export function recordLength(prefix: Buffer): number {
  return RECORD_PREFIX_BYTES + Number(prefix.readBigUInt64LE(1));
}

/** Whether an uncompressed chunk record matches its checksum. */
export function isChunkIntact(record: Buffer): boolean {
  const contentOffset = CHUNK_CRC_OFFSET + 16;
  return (
    record.length >= contentOffset &&
    record.readUInt32LE(CHUNK_CRC_OFFSET + 4) === 0 &&
    Number(record.readBigUInt64LE(contentOffset - 8)) === record.length - contentOffset &&
    crc32(record.subarray(contentOffset)) === record.readUInt32LE(CHUNK_CRC_OFFSET)
  );
}
