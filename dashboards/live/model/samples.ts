import { type Block, countUpTo } from "../../../src/core/block.ts";
import { meanOf } from "../../../src/numerics/moments.ts";

export function valuesOf(samples: Block | undefined, channel: string): Float64Array | undefined {
  return samples?.values[samples.channels.findIndex(({ name }) => name === channel)];
}

export function latest(samples: Block | undefined, channel: string): number | undefined {
  return valuesOf(samples, channel)?.at(-1);
}

/** Over the channel's last `seconds`. */
export function recentMean(samples: Block | undefined, channel: string, seconds: number): number {
  const values = valuesOf(samples, channel);
  if (!samples || !values) return NaN;
  return meanOf(values.subarray(countUpTo(samples.time, (samples.time.at(-1) ?? 0) - seconds)));
}
