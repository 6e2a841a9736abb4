import { createHash } from "node:crypto";
import type { Block } from "../core/block.ts";
import type { Item } from "../core/stream.ts";

/** A checksum of everything in a stream, to the last bit, however it was cut into blocks. */
export class StreamDigest {
  readonly #hash = createHash("sha256");

  add(item: Item): void {
    if (item.kind === "event") {
      this.#hash.update(JSON.stringify({ ...item, kind: undefined }));
      return;
    }
    const arrays =
      item.kind === "block"
        ? [byRows(item)]
        : [
            Float64Array.of(item.time),
            item.x,
            item.y,
            item.u,
            item.v,
            item.w ?? new Float64Array(),
            ...(item.kind === "tracks" ? [item.z, item.id] : []),
          ];
    // NaN has many bit patterns, and which one a sum gives is not specified.
    for (const array of arrays)
      this.#hash.update(array.map((value) => (Number.isNaN(value) ? NaN : value)));
  }

  toString(): string {
    return this.#hash.copy().digest("hex").slice(0, 16);
  }
}

function byRows({ time, values }: Block): Float64Array {
  const width = values.length + 1;
  const rows = new Float64Array(time.length * width);
  [time, ...values].forEach((column, index) => {
    for (let row = 0; row < column.length; row++) rows[row * width + index] = column[row];
  });
  return rows;
}
