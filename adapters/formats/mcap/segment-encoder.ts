import { crc32 } from "node:zlib";
import { McapChunkBuilder, McapRecordBuilder, type Message, Opcode } from "@mcap/core";
import type { RunInfo } from "../../../src/core/sink.ts";
import { schemaOf } from "../message/schema.ts";
import { encodeRunInfo, RUN_METADATA } from "./run-metadata.ts";

/** What to write over the previous piece's summary: more data, then a summary of the whole file. */
export interface SegmentPiece {
  readonly offset: number;
  readonly data: Uint8Array;
  readonly summary: Uint8Array;
}

/**
 * Encodes one MCAP file, piece by piece, so that it is complete and indexed after every piece.
 * The library's `McapWriter` can neither flush a chunk nor write a summary before the end.
 * A stream's channel id is its index in the run's streams.
 */
export class SegmentEncoder {
  readonly #run: RunInfo;
  readonly #schemas = new McapRecordBuilder();
  readonly #channels = new McapRecordBuilder();
  readonly #chunkIndexes = new McapRecordBuilder();
  readonly #metadataIndexes = new McapRecordBuilder();
  readonly #messageCounts = new Map<number, bigint>();
  readonly #chunk = new McapChunkBuilder({ useMessageIndex: true });
  readonly #records = new McapRecordBuilder();
  #chunkCount = 0;
  #firstTime: bigint | undefined;
  #lastTime = 0n;
  #length = 0;

  constructor(run: RunInfo) {
    this.#run = run;
    run.streams.forEach((stream, id) => {
      const { messageEncoding, ...schema } = schemaOf(stream, id);
      this.#schemas.writeSchema({ ...schema, id: id + 1 });
      const metadata = new Map(
        stream.kind === "block" ? [["channels", JSON.stringify(stream.channels)]] : [],
      );
      this.#channels.writeChannel({
        id,
        schemaId: id + 1,
        topic: stream.name,
        messageEncoding,
        metadata,
      });
    });
  }

  /** The bytes of data so far. */
  get length(): number {
    return this.#length;
  }

  /** The first piece, which describes the run. */
  begin(): SegmentPiece {
    const records = this.#records;
    records.writeMagic();
    records.writeHeader({ profile: "", library: `wakescope ${this.#run.version}` });
    const offset = BigInt(records.length);
    const length = records.writeMetadata({
      name: RUN_METADATA,
      metadata: encodeRunInfo(this.#run),
    });
    this.#metadataIndexes.writeMetadataIndex({ offset, length, name: RUN_METADATA });
    return this.#piece(
      Buffer.concat([records.buffer, this.#schemas.buffer, this.#channels.buffer]),
    );
  }

  /** One chunk, of at least one message, in the order of their log times. */
  append(messages: readonly Message[]): SegmentPiece {
    const chunk = this.#chunk;
    const records = this.#records;
    chunk.reset();
    records.reset();
    for (const message of messages) {
      chunk.addMessage(message);
      this.#messageCounts.set(
        message.channelId,
        (this.#messageCounts.get(message.channelId) ?? 0n) + 1n,
      );
    }
    const { messageStartTime, messageEndTime, buffer: content } = chunk;
    const shared = {
      messageStartTime,
      messageEndTime,
      compression: "",
      uncompressedSize: BigInt(chunk.byteLength),
    };
    const chunkLength = records.writeChunk({
      ...shared,
      uncompressedCrc: crc32(content),
      records: content,
    });

    const messageIndexOffsets = new Map<number, bigint>();
    for (const index of chunk.indices) {
      messageIndexOffsets.set(index.channelId, BigInt(this.#length + records.length));
      records.writeMessageIndex(index);
    }
    this.#chunkIndexes.writeChunkIndex({
      ...shared,
      chunkStartOffset: BigInt(this.#length),
      chunkLength,
      messageIndexOffsets,
      messageIndexLength: BigInt(records.length) - chunkLength,
      compressedSize: shared.uncompressedSize,
    });
    this.#chunkCount++;
    this.#firstTime ??= messageStartTime;
    this.#lastTime = messageEndTime;
    return this.#piece(records.buffer);
  }

  #piece(data: Uint8Array): SegmentPiece {
    const offset = this.#length;
    this.#length += data.length;
    return { offset, data, summary: this.#summary() };
  }

  /** From the end of the data to the closing magic. A checksum of zero means that none is given. */
  #summary(): Uint8Array {
    const dataEnd = new McapRecordBuilder();
    dataEnd.writeDataEnd({ dataSectionCrc: 0 });
    const groups = new Map([
      [Opcode.SCHEMA, this.#schemas],
      [Opcode.CHANNEL, this.#channels],
      [Opcode.STATISTICS, this.#statistics()],
      [Opcode.METADATA_INDEX, this.#metadataIndexes],
      [Opcode.CHUNK_INDEX, this.#chunkIndexes],
    ]);
    const summaryStart = BigInt(this.#length + dataEnd.length);
    const ending = new McapRecordBuilder();
    let groupStart = summaryStart;
    for (const [groupOpcode, { length }] of groups) {
      if (length > 0)
        ending.writeSummaryOffset({ groupOpcode, groupStart, groupLength: BigInt(length) });
      groupStart += BigInt(length);
    }
    ending.writeFooter({ summaryStart, summaryOffsetStart: groupStart, summaryCrc: 0 });
    ending.writeMagic();
    return Buffer.concat([dataEnd, ...groups.values(), ending].map(({ buffer }) => buffer));
  }

  #statistics(): McapRecordBuilder {
    const record = new McapRecordBuilder();
    record.writeStatistics({
      messageCount: [...this.#messageCounts.values()].reduce((sum, count) => sum + count, 0n),
      schemaCount: this.#run.streams.length,
      channelCount: this.#run.streams.length,
      attachmentCount: 0,
      metadataCount: 1,
      chunkCount: this.#chunkCount,
      messageStartTime: this.#firstTime ?? 0n,
      messageEndTime: this.#lastTime,
      channelMessageCounts: this.#messageCounts,
    });
    return record;
  }
}
