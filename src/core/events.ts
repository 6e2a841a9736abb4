import type { Command } from "./command.ts";

/** A typed record at one time. Each type adds its own keys, which hold JSON values or NaN. */
export interface RunEvent {
  readonly kind: "event";
  readonly type: string;
  /** Seconds since the run's start. */
  readonly time: number;
}

/** The run clock, recorded among the inputs so that a replay waits exactly as long as the run did. */
export interface Tick extends RunEvent {
  readonly type: "tick";
}

/** `completed`: the input ran out. `stopped`: the user ended it. `failed`: Wakescope had to. */
export type Ending = "completed" | "stopped" | "failed";

export type LogEntry = { readonly message: string } & (
  | { readonly type: "marker" | "alarm" | "recovery" | "notice" }
  /** Data between the times `from` and `to` are missing: `lost` samples or frames, NaN if unknown. */
  | { readonly type: "gap"; readonly from: number; readonly to: number; readonly lost: number }
  /** An operator left out the input of time `inputTime`, because it could not keep up. */
  | { readonly type: "skip"; readonly inputTime: number }
  /** A person's command. A replay gives it to the operator again, at the same place in the data. */
  | ({ readonly type: "command" } & Command)
  | { readonly type: "end"; readonly ending: Ending }
);

/** A line of the run's log. `origin` is a source, an operator, an output, `user` or `run`. */
export type LogEvent = RunEvent & LogEntry & { readonly origin: string };

const FLOOD_INTERVAL = 5;

/**
 * Makes a filter for people's eyes: it passes one gap or skip per origin every few seconds.
 * The recording holds them all, and health counts them.
 */
export function floodFilter(): (event: LogEvent) => boolean {
  const lastShown = new Map<string, number>();
  return ({ type, origin, time }) => {
    if (type !== "gap" && type !== "skip") return true;
    if (time - (lastShown.get(origin) ?? -Infinity) < FLOOD_INTERVAL) return false;
    lastShown.set(origin, time);
    return true;
  };
}
