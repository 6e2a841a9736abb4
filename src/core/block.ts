export interface Channel {
  readonly name: string;
  /** As the user or the file declared it; `unknown` if neither did. */
  readonly unit: string;
  /** Marks a channel that keeps time and measures nothing. */
  readonly role?: "counter" | "clock";
  /** Marks a flag or a state, which is never interpolated or filtered. */
  readonly isDiscrete?: boolean;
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

/** The block with more channels after its own, whose `values` are still to be filled. */
export function widenBlock(block: Block, channels: readonly Channel[]): Block {
  const added = emptyBlock(channels.slice(block.values.length), block.time.length).values;
  return { kind: "block", time: block.time, channels, values: [...block.values, ...added] };
}

/** A block from rows that each hold the time and then the channels' values. */
export function blockFromRows(
  channels: readonly Channel[],
  rows: readonly (readonly number[])[],
): Block {
  const block = emptyBlock(channels, rows.length);
  [block.time, ...block.values].forEach((column, index) =>
    rows.forEach((row, at) => (column[at] = row[index])),
  );
  return block;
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

/** Visits each run of samples, `from` up to `to`, that lies in one multiple of `interval` seconds. */
export function forEachInterval(
  times: Float64Array,
  interval: number,
  visit: (index: number, from: number, to: number) => void,
): void {
  // The nudge puts a sample at 0.3 s, which is a hair under 3 × 0.1 s in binary, where it belongs.
  const indexAt = (row: number): number => Math.floor(times[row] / interval + 1e-7);
  for (let from = 0, to = 1; from < times.length; from = to++) {
    const index = indexAt(from);
    while (to < times.length && indexAt(to) === index) to++;
    visit(index, from, to);
  }
}
