import { z } from "zod";
import { parsedText } from "../../../src/core/options.ts";
import type { PacketLayout } from "../packet/layout.ts";
import { type Checksum, type ChecksumName, CHECKSUMS } from "./checksum.ts";

function parseHex(text: string): Buffer | undefined {
  const digits = text.replace(/0x|[\s,]/gi, "");
  return /^([\da-f]{2}){1,8}$/i.test(digits) ? Buffer.from(digits, "hex") : undefined;
}

export const frameOptions = z.strictObject({
  sync: parsedText(
    parseHex,
    'one to eight bytes in hexadecimal and in quotes, such as "AA 55"',
  ).describe("The bytes that begin each frame, in hexadecimal, such as AA 55."),
  length: z
    .enum(["uint8", "uint16"])
    .optional()
    .describe("The type of a length that follows the sync word."),
  lengthOf: z
    .enum(["packet", "rest", "frame"])
    .default("packet")
    .describe("What the length counts: the packet, all that follows it, or the whole frame."),
  checksum: z
    .enum(Object.keys(CHECKSUMS) as ChecksumName[])
    .optional()
    .describe("The checksum that follows the packet."),
  checksumFrom: z
    .enum(["sync", "length", "packet"])
    .default("length")
    .describe("The first part that the checksum covers."),
  checksumOrder: z
    .enum(["big", "little"])
    .optional()
    .describe("The checksum's byte order. Default: the packet's; little for crc16-modbus."),
});

export type FrameOptions = z.output<typeof frameOptions>;

/** Where the parts of a frame are: sync word, length, packet, checksum. */
export class FrameFormat {
  readonly sync: Buffer;
  readonly size: number;
  /** What the length must read. */
  readonly length: number;
  readonly lengthBytes: number;
  readonly #packetStart: number;
  readonly #packetEnd: number;
  readonly #checksum: Checksum | undefined;
  readonly #checksumStart: number;
  readonly #isLengthLittle: boolean;
  readonly #isChecksumLittle: boolean;

  constructor(options: FrameOptions, packet: Pick<PacketLayout, "size" | "littleEndian">) {
    const { sync, length, lengthOf, checksum, checksumFrom, checksumOrder } = options;
    this.sync = sync;
    this.lengthBytes = length ? { uint8: 1, uint16: 2 }[length] : 0;
    this.#checksum = checksum && CHECKSUMS[checksum];
    this.#packetStart = sync.length + this.lengthBytes;
    this.#packetEnd = this.#packetStart + packet.size;
    this.size = this.#packetEnd + (this.#checksum?.bytes ?? 0);
    this.length = { packet: packet.size, rest: this.size - this.#packetStart, frame: this.size }[
      lengthOf
    ];
    this.#checksumStart = { sync: 0, length: sync.length, packet: this.#packetStart }[checksumFrom];
    this.#isLengthLittle = packet.littleEndian;
    this.#isChecksumLittle = checksumOrder
      ? checksumOrder === "little"
      : packet.littleEndian || checksum === "crc16-modbus";
  }

  /** Whether damage passes its checksum too rarely to matter. */
  get isChecksumStrong(): boolean {
    return this.#checksum?.bytes === 2;
  }

  lengthIn(frame: Buffer): number {
    if (this.lengthBytes === 0) return this.length;
    return readUnsigned(frame, this.sync.length, this.lengthBytes, this.#isLengthLittle);
  }

  hasRightChecksum(frame: Buffer): boolean {
    if (!this.#checksum) return true;
    const { bytes, of } = this.#checksum;
    return (
      of(frame.subarray(this.#checksumStart, this.#packetEnd)) ===
      readUnsigned(frame, this.#packetEnd, bytes, this.#isChecksumLittle)
    );
  }

  unwrap(frame: Buffer): Buffer {
    return frame.subarray(this.#packetStart, this.#packetEnd);
  }

  wrap(packet: Uint8Array): Buffer {
    const frame = Buffer.alloc(this.size);
    frame.set(this.sync);
    frame.set(packet, this.#packetStart);
    if (this.lengthBytes > 0) {
      const write = this.#isLengthLittle ? "writeUIntLE" : "writeUIntBE";
      frame[write](this.length, this.sync.length, this.lengthBytes);
    }
    if (this.#checksum) {
      const sum = this.#checksum.of(frame.subarray(this.#checksumStart, this.#packetEnd));
      const write = this.#isChecksumLittle ? "writeUIntLE" : "writeUIntBE";
      frame[write](sum, this.#packetEnd, this.#checksum.bytes);
    }
    return frame;
  }
}

function readUnsigned(frame: Buffer, at: number, bytes: number, isLittle: boolean): number {
  return isLittle ? frame.readUIntLE(at, bytes) : frame.readUIntBE(at, bytes);
}
