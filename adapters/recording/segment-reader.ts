import { open } from "node:fs/promises";
import {
  MCAP_MAGIC,
  McapIndexedReader,
  McapStreamReader,
  type Message,
  Opcode,
  type TypedMcapRecord,
} from "@mcap/core";
import { FileHandleReadable } from "@mcap/nodejs";
import { causeOf } from "../../src/core/errors.ts";
import { isChunkIntact, RECORD_PREFIX_BYTES, recordLength } from "../formats/mcap/framing.ts";

const MAX_RECORD_BYTES = 256e6;
const { CHUNK, DATA_END, MESSAGE_INDEX }: Record<"CHUNK" | "DATA_END" | "MESSAGE_INDEX", number> =
  Opcode;

/** A segment's records in the order written. What cannot be read is passed over and reported. */
export async function* readSegment(
  path: string,
  onDamage: (what: string) => void,
): AsyncGenerator<TypedMcapRecord> {
  const reader = new McapStreamReader({ validateCrcs: false });
  try {
    for await (const { offset, bytes } of rawRecords(path)) {
      if (offset > 0 && bytes[0] === CHUNK && !isChunkIntact(bytes)) {
        onDamage(`the chunk at byte ${offset} is damaged and is left out`);
        continue;
      }
      reader.append(bytes);
      for (let record = reader.nextRecord(); record; record = reader.nextRecord()) yield record;
    }
  } catch (error) {
    onDamage(causeOf(error));
  }
}

/** The magic, then each record of the data section but the indexes. */
async function* rawRecords(path: string): AsyncGenerator<{ offset: number; bytes: Buffer }> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    const read = async (offset: number, length: number): Promise<Buffer> => {
      if (offset + length > size || length > MAX_RECORD_BYTES)
        throw new Error(`it is cut off or damaged at byte ${offset}`);
      return (await file.read(Buffer.allocUnsafe(length), 0, length, offset)).buffer;
    };
    yield { offset: 0, bytes: await read(0, MCAP_MAGIC.length) };
    for (let offset: number = MCAP_MAGIC.length; ;) {
      const prefix = await read(offset, RECORD_PREFIX_BYTES);
      const [opcode] = prefix;
      if (opcode === DATA_END) return;
      if (opcode === 0) throw new Error(`it is cut off or damaged at byte ${offset}`);
      if (opcode !== MESSAGE_INDEX)
        yield { offset, bytes: await read(offset, recordLength(prefix)) };
      offset += recordLength(prefix);
    }
  } finally {
    await file.close();
  }
}

/** One topic's messages, found by the segment's index; undefined if the index cannot be used. */
export async function readIndexedTopic(
  path: string,
  topic: string,
): Promise<Message[] | undefined> {
  const file = await open(path).catch(() => undefined);
  if (!file) return undefined;
  try {
    const reader = await McapIndexedReader.Initialize({ readable: new FileHandleReadable(file) });
    const messages: Message[] = [];
    for await (const message of reader.readMessages({ topics: [topic] })) messages.push(message);
    return messages;
  } catch {
    return undefined;
  } finally {
    await file.close();
  }
}
