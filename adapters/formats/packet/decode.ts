import { readScalar } from "./scalars.ts";
import type { PacketColumn, PacketLayout } from "./layout.ts";

/** A packet's place in a larger buffer. Its length is its layout's. */
export interface PacketBytes {
  readonly view: DataView;
  readonly offset: number;
}

/** The first value of one column. */
export function readValue(layout: PacketLayout, column: PacketColumn, packet: PacketBytes): number {
  return readScalar(column.type, packet.view, packet.offset + column.offset, layout.littleEndian);
}

/** Fills one array per column with the samples of the packets, in order. */
export function decodePackets(
  layout: PacketLayout,
  packets: readonly PacketBytes[],
  into: readonly Float64Array[],
): void {
  const { samples, littleEndian } = layout;
  layout.columns.forEach(({ type, offset, stride }, index) => {
    const values = into[index];
    let row = 0;
    for (const packet of packets) {
      for (let sample = 0; sample < samples; sample++) {
        values[row++] = readScalar(
          type,
          packet.view,
          packet.offset + offset + sample * stride,
          littleEndian,
        );
      }
    }
  });
}

/** FNV-1a of the packet's bytes. */
export function fingerprint(layout: PacketLayout, { view, offset }: PacketBytes): number {
  let hash = 0x811c9dc5;
  for (let index = offset; index < offset + layout.size; index++) {
    hash = Math.imul(hash ^ view.getUint8(index), 0x01000193);
  }
  return hash;
}
