import type { Channel } from "../../../src/core/block.ts";

/** The content of a file of time series. */
export interface Series {
  readonly kind: "series";
  readonly rows: number;
  /** Seconds on the file's own clock; absent if the file has no time column. */
  readonly time?: Float64Array;
  readonly channels: readonly Channel[];
  readonly values: readonly Float64Array[];
  /** What was left out or assumed, as sentences. */
  readonly notices: readonly string[];
}
