import type { Block } from "../../core/block.ts";
import { OptionError } from "../../core/options.ts";
import { CONTROL, type StreamInfo } from "../../core/stream.ts";
import { noSuchStream } from "../../core/words.ts";
import { type Column, columnIn } from "../../operators/channels.ts";
import { requireKind } from "../../operators/definition.ts";
import type { Rig } from "../rig/parse.ts";
import type { ControlSettings } from "./settings.ts";

/** The turbine as last reported. Angles are in degrees, and speeds in rad/s. */
export interface Feedback {
  /** The run time at which it was so; −Infinity before the first report. */
  readonly time: number;
  readonly pitch: number;
  readonly rotorSpeed: number;
  /** Zero in a rig that has none. */
  readonly azimuth: number;
  /** The greatest speed since the feedback was last taken. */
  readonly topSpeed: number;
}

function columnsOf({ feedback }: ControlSettings, channels: Block["channels"]): Column[] {
  const { pitch, rotorSpeed, azimuth } = feedback;
  return [
    columnIn(channels, pitch, "deg", "pitch"),
    columnIn(channels, rotorSpeed, "rad/s", "rotorSpeed"),
    ...(azimuth === undefined ? [] : [columnIn(channels, azimuth, "deg", "azimuth")]),
  ];
}

/** Throws unless the feedback that the rig names is among its streams. */
export function checkFeedback(
  rig: Rig,
  settings: ControlSettings,
  streams: readonly StreamInfo[],
): void {
  const { input } = settings.feedback;
  const others = streams.filter(({ name }) => name !== CONTROL);
  try {
    const stream = others.find(({ name }) => name === input);
    if (!stream) throw new OptionError(["input"], noSuchStream(input, others));
    columnsOf(settings, requireKind(stream, "block", "input").channels);
  } catch (error) {
    throw rig.locate([CONTROL, "feedback"], error);
  }
}

/** Keeps the latest whole sample of the feedback. One with a value missing is no news. */
export class FeedbackWatch {
  readonly #settings: ControlSettings;
  #columns: Column[] | undefined;
  #latest = { time: -Infinity, pitch: NaN, rotorSpeed: NaN, azimuth: NaN };
  #topSpeed = 0;

  constructor(settings: ControlSettings) {
    this.#settings = settings;
  }

  get current(): Feedback {
    return {
      ...this.#latest,
      topSpeed: Math.max(this.#topSpeed, Math.abs(this.#latest.rotorSpeed)),
    };
  }

  /** As `current`, and the top speed starts afresh. */
  take(): Feedback {
    const { current } = this;
    this.#topSpeed = 0;
    return current;
  }

  add({ channels, time, values }: Block, now: number): void {
    const columns = (this.#columns ??= columnsOf(this.#settings, channels));
    for (const speed of values[columns[1].index]) {
      const size = Math.abs(speed * columns[1].factor);
      if (size > this.#topSpeed) this.#topSpeed = size;
    }
    const row = time.findLastIndex((_, at) =>
      columns.every(({ index }) => Number.isFinite(values[index][at])),
    );
    if (row < 0) return;
    const [pitch, rotorSpeed, azimuth = 0] = columns.map(
      ({ index, factor }) => values[index][row] * factor,
    );
    // A stream that runs ahead of the run clock must not pass for fresh after it has stopped.
    this.#latest = { time: Math.min(now, time[row]), pitch, rotorSpeed, azimuth };
  }
}
