import type { Tick } from "../../core/events.ts";
import type { Item } from "../../core/stream.ts";

/** Runs one operator in the graph. It passes each tick on after the results of what came before. */
export interface Stage {
  /** `input` is an index into the operator's inputs. */
  push(item: Item, input: number): void;
  tick(tick: Tick, input: number): void;
  /** False while stored input should wait for it. */
  hasRoom(): boolean;
  /** Emits what it still holds. Called once its inputs have finished. */
  finish(): void | Promise<void>;
}

export interface StageOutput {
  /** Takes results and ticks. */
  readonly emit: (item: Item) => void;
  /** Takes what the operator threw. */
  readonly fail: (error: unknown) => void;
}
