import {
  type MavLinkData,
  type MavLinkDataConstructor,
  MavLinkProtocolV2,
  MSG_ID_MAGIC_NUMBER,
  x25crc,
} from "node-mavlink";

// node-mavlink has the messages. Frames are cut here, since its splitter is a stream that keeps noise
// without limit, and skips good frames after a stray start byte.

export interface MavFrame {
  readonly system: number;
  readonly component: number;
  readonly id: number;
  /** Counts all the messages of its sender, modulo 256. */
  readonly sequence: number;
  /** Version 2 trims its trailing zeros. */
  readonly payload: Buffer;
  readonly size: number;
}

const HEADER_BYTES = new Map([
  [0xfe, 6],
  [0xfd, 10],
]);
const CHECKSUM_BYTES = 2;
const SIGNATURE_BYTES = 13;
const MAX_PAYLOAD = 255;
const MAGIC_NUMBERS: Partial<Record<number, number>> = MSG_ID_MAGIC_NUMBER;
const READER = new MavLinkProtocolV2();

/** The frame of version 1 or 2 that begins there. One of a message that no dialect has cannot be checked, and is `unknown`. */
export function frameAt(bytes: Buffer, at: number): MavFrame | "short" | "unknown" | "bad" {
  const header = HEADER_BYTES.get(bytes[at]);
  if (header === undefined) return "bad";
  if (at + header > bytes.length) return "short";
  const isSecond = header === 10;
  const id = isSecond ? bytes.readUIntLE(at + 7, 3) : bytes[at + 5];
  const magic = MAGIC_NUMBERS[id];
  if (magic === undefined) return "unknown";
  const end = at + header + bytes[at + 1];
  const size = end - at + CHECKSUM_BYTES + (isSecond && bytes[at + 2] & 1 ? SIGNATURE_BYTES : 0);
  if (at + size > bytes.length) return "short";
  if (x25crc(bytes.subarray(at + 1, end), 0, 0, magic) !== bytes.readUInt16LE(end)) return "bad";
  const [sequence, system, component] = bytes.subarray(at + (isSecond ? 4 : 2));
  return { system, component, id, sequence, payload: bytes.subarray(at + header, end), size };
}

/** Takes frames out of a stream of bytes. It holds at most one unfinished frame. */
export class MavFramer {
  #rest = Buffer.alloc(0);

  push(chunk: Uint8Array): MavFrame[] {
    const bytes = Buffer.concat([this.#rest, chunk]);
    const frames: MavFrame[] = [];
    let at = 0;
    while (at < bytes.length) {
      const frame = frameAt(bytes, at);
      if (frame === "short") break;
      if (typeof frame === "object") frames.push(frame);
      at += typeof frame === "object" ? frame.size : 1;
    }
    this.#rest = bytes.subarray(at);
    return frames;
  }
}

/** The frame's message, if it is of this kind. */
export function messageOf<Message extends MavLinkData>(
  { id, payload }: MavFrame,
  kind: MavLinkDataConstructor<Message>,
): Message | undefined {
  if (id !== kind.MSG_ID) return undefined;
  const padded = Buffer.allocUnsafe(MAX_PAYLOAD).fill(0);
  payload.copy(padded);
  return READER.data(padded, kind);
}

/** Makes the frames of one sender, in version 2. */
export function frameWriter(system: number, component: number): (message: MavLinkData) => Buffer {
  const protocol = new MavLinkProtocolV2(system, component);
  let sequence = 0;
  return (message) => protocol.serialize(message, sequence++ & 255);
}
