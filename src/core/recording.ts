import type { LogEvent } from "./events.ts";
import type { RunInfo } from "./sink.ts";
import type { Item, StreamInfo } from "./stream.ts";

export interface RecordedItem {
  readonly stream: StreamInfo;
  readonly item: Item;
  /** The run time at which it reached the run. */
  readonly arrival: number;
}

/** A run that has been recorded. */
export interface Recording {
  readonly folder: string;
  readonly run: RunInfo;
  /** Everything, in the order in which it reached the run. */
  items(): AsyncGenerator<RecordedItem>;
  /** Only the log, which is much quicker to read. */
  log(): AsyncGenerator<LogEvent>;
  /** What has been found missing or damaged so far, as sentences. The rest is still read. */
  readonly damage: ReadonlySet<string>;
}
