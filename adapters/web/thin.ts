import { type Block, emptyBlock } from "../../src/core/block.ts";
import { writeExtremes } from "../../src/core/envelope.ts";
import type { Field } from "../../src/core/field.ts";
import type { Item, StreamInfo } from "../../src/core/stream.ts";
import { withArrays } from "../../src/core/tracks.ts";

const PAIRS_PER_SECOND = 1000;
const MAX_VECTORS_PER_SIDE = 300;

/** Reduces an item to what a screen can show. */
export function thin(stream: StreamInfo, item: Item): Item {
  if (item.kind === "block")
    return thinBlock(item, Math.ceil((stream.rate ?? 0) / PAIRS_PER_SECOND));
  // The page shows what is worked out from particles, and not the particles.
  if (item.kind === "tracks") return withArrays(item, () => new Float64Array(0));
  return item.kind === "field" ? thinField(item) : item;
}

/** Keeps the two extremes of every `group` samples. Nothing is held back for the next block. */
function thinBlock(block: Block, group: number): Block {
  if (group <= 2) return block;
  const { length } = block.time;
  const thinned = emptyBlock(block.channels, 2 * Math.ceil(length / group));
  for (let from = 0, at = 0; from < length; from += group, at += 2) {
    const to = Math.min(length, from + group);
    thinned.time[at] = block.time[from];
    thinned.time[at + 1] = block.time[to - 1];
    block.values.forEach((values, channel) =>
      writeExtremes(values, from, to, thinned.values[channel], at),
    );
  }
  return thinned;
}

function thinField(field: Field): Field {
  const stride = Math.ceil(Math.max(field.x.length, field.y.length) / MAX_VECTORS_PER_SIDE);
  const [x, y] = [field.x, field.y].map((axis) => axis.filter((_, index) => index % stride === 0));
  if (stride === 1 || x.length < 2 || y.length < 2) return { ...field, w: undefined };
  const pick = (values: Float64Array): Float64Array =>
    new Float64Array(x.length * y.length).map(
      (_, index) =>
        values[stride * (Math.floor(index / x.length) * field.x.length + (index % x.length))],
    );
  return { ...field, x, y, u: pick(field.u), v: pick(field.v), w: undefined };
}
