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

/** The last `seconds` of some channels, and then their times before the latest, at no more than about `points` samples. */
export function recent(
  samples: Block | undefined,
  channels: readonly string[],
  seconds: number,
  points: number,
): number[][] {
  const time = samples?.time ?? new Float64Array(0);
  const end = time.at(-1) ?? 0;
  const count = time.length - countUpTo(time, end - seconds);
  const step = Math.ceil(count / points);
  const rows = Array.from(
    { length: Math.ceil(count / step) || 0 },
    (_, index) => time.length - 1 - index * step,
  ).reverse();
  const columns = channels.map((channel) => valuesOf(samples, channel));
  return [
    ...columns.map((values) => rows.map((row) => values?.[row] ?? NaN)),
    rows.map((row) => time[row] - end),
  ];
}
