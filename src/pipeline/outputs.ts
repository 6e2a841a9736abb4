import { causeOf } from "../core/errors.ts";
import { outputPart } from "../core/health.ts";
import type { Reporter } from "../core/reporter.ts";
import type { RunInfo, Sink } from "../core/sink.ts";
import type { Item, StreamInfo } from "../core/stream.ts";
import type { Health } from "./health.ts";
import type { Rig } from "./rig/parse.ts";

/** A run's open outputs. One that throws is reported, and the others still get everything. */
export class Outputs {
  readonly #open: { readonly name: string; readonly sink: Sink; readonly reporter: Reporter }[] =
    [];

  get locations(): Record<string, string> {
    return Object.fromEntries(this.#open.map(({ name, sink }) => [name, sink.location]));
  }

  /** The recording, which is written first, is opened last: a run that cannot start leaves no folder. */
  async open(rig: Rig, run: RunInfo, health: Health, mark: (note: string) => void): Promise<void> {
    for (const { name, definition, options } of rig.outputs.toReversed()) {
      const reporter = health.meter(outputPart(name));
      const sink = await definition.open(options, { run, rigFolder: rig.folder, reporter, mark });
      this.#open.unshift({ name, sink, reporter });
    }
  }

  write(stream: StreamInfo, item: Item, arrival: number): void {
    for (const { sink, reporter } of this.#open) {
      try {
        sink.write(stream, item, arrival);
      } catch (error) {
        reporter.fault("write", `The output failed on ${stream.name}: ${causeOf(error)}.`);
      }
    }
  }

  hasRoom(): boolean {
    return this.#open.every(({ sink }) => sink.hasRoom?.() ?? true);
  }

  /** Closes them all, and then throws if any of them did. */
  async close(): Promise<void> {
    const outcomes = await Promise.allSettled(this.#open.map(({ sink }) => sink.close()));
    const failure = outcomes.find((outcome) => outcome.status === "rejected");
    if (failure) throw failure.reason;
  }
}
