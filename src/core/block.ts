export interface Channel {
  readonly name: string;
  /** As the user or the file declared it; `unknown` if neither did. */
  readonly unit: string;
  /** Marks a channel that keeps time and measures nothing. */
  readonly role?: "counter" | "clock";
}

/** Consecutive samples of one stream. Its arrays are shared and never changed once emitted. */
export interface Block {
  readonly kind: "block";
  /** Seconds since the run's start. Never decreases, within a block or from one to the next. */
  readonly time: Float64Array;
  readonly channels: readonly Channel[];
  /** One array per channel, as long as `time`. A missing value is NaN. */
  readonly values: readonly Float64Array[];
}

/** The most channels that a source may have. */
export const MAX_CHANNELS = 4096;

/** A block of `length` samples, all missing, for its maker to fill. */
export function emptyBlock(channels: readonly Channel[], length: number): Block {
  const store = new Float64Array((channels.length + 1) * length).fill(NaN);
  const column = (index: number): Float64Array =>
    store.subarray(index * length, (index + 1) * length);
  return {
    kind: "block",
    time: column(0),
    channels,
    values: channels.map((_, index) => column(index + 1)),
  };
}

/** A view of samples `from` up to, but not including, `to`. */
export function sliceBlock(block: Block, from: number, to: number): Block {
  return {
    ...block,
    time: block.time.subarray(from, to),
    values: block.values.map((column) => column.subarray(from, to)),
  };
}

/** How many of the ascending `times` are at or before `time`. */
export function countUpTo(times: Float64Array, time: number): number {
  let low = 0;
  let high = times.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}
