import type { Block, Channel } from "../core/block.ts";
import { SampleBuffer } from "../core/sample-buffer.ts";
import { EdgeDetector, type EdgeOptions } from "../numerics/edges.ts";
import { locateAll, resample } from "../numerics/interpolate.ts";

export interface Exposure {
  /** NaN for a trigger that fell into a gap of the data, and is known only from the camera's rhythm. */
  readonly time: number;
  readonly tags: readonly number[];
  isUsed: boolean;
}

export interface ExposureOptions extends Pick<EdgeOptions, "levels" | "edge"> {
  readonly channels: readonly Channel[];
  /** The columns of the trigger, and of the tags. */
  readonly trigger: number;
  readonly columns: readonly number[];
  /** Seconds between samples. */
  readonly step: number;
}

/** A PIV system may export long after it has recorded, so this many triggers are kept. */
const MAX_KEPT = 100_000;
/** An edge is timed at most this many samples before the one that completes it. */
const LOOK_BACK = 100;

/** The camera's triggers, numbered from 1, each with the values of some channels at that instant. */
export class ExposureLog {
  readonly #options: ExposureOptions;
  readonly #detector: EdgeDetector;
  readonly #recent: SampleBuffer;
  readonly #exposures: Exposure[] = [];
  #forgotten = 0;
  #lastSample = NaN;
  #lastEdge = NaN;
  #period = NaN;
  /** The seconds of data missing since the last edge. */
  #missing = 0;

  constructor(options: ExposureOptions) {
    this.#options = options;
    this.#detector = new EdgeDetector({ ...options, maxStep: 1.7 * options.step });
    this.#recent = new SampleBuffer(options.columns.map((column) => options.channels[column]));
  }

  get count(): number {
    return this.#forgotten + this.#exposures.length;
  }

  get(number: number): Exposure | undefined {
    return number > this.#forgotten ? this.#exposures.at(number - this.#forgotten - 1) : undefined;
  }

  /** Whether no later trigger could be nearer to this time than those so far. */
  hasPassed(time: number): boolean {
    return this.#lastSample - time >= time - this.#lastEdge;
  }

  /** The number of the trigger nearest to this time; 0 if there is none within half of their period. */
  nearest(time: number): number {
    const before = this.#exposures.findLastIndex((exposure) => exposure.time <= time);
    const distance = (index: number): number => Math.abs(this.#exposures[index]?.time - time) || 0;
    const [best] = [before, before + 1]
      .filter((index) => index >= 0 && index < this.#exposures.length)
      .sort((a, b) => distance(a) - distance(b));
    return distance(best) > this.#period / 2 ? 0 : this.#forgotten + best + 1 || 0;
  }

  add({ time, values, ...block }: Block): void {
    const { trigger, columns, step } = this.#options;
    this.#recent.append({ ...block, time, values: columns.map((column) => values[column]) });
    const levels = values[trigger];
    for (let row = 0; row < time.length; row++) {
      const since = time[row] - this.#lastSample;
      if (since > 1.7 * step || Number.isNaN(levels[row])) this.#missing += since || 0;
      this.#lastSample = time[row];
      const edge = this.#detector.push(time[row], levels[row]);
      if (!Number.isNaN(edge)) this.#note(edge);
    }
    this.#recent.dropOldest(this.#recent.length - LOOK_BACK);
  }

  #note(time: number): void {
    const periods = (time - this.#lastEdge) / this.#period;
    const hidden = Math.round(periods) - 1;
    const isRegular = Math.abs(periods - Math.round(periods)) < 0.1;
    // A gap cannot hide more triggers than fit into it. A longer pause was the camera's own.
    if (
      this.#missing > 0 &&
      isRegular &&
      hidden > 0 &&
      hidden <= 1 + this.#missing / this.#period
    ) {
      for (let count = Math.min(hidden, MAX_KEPT); count > 0; count--)
        this.#exposures.push({ time: NaN, tags: [], isUsed: false });
    } else {
      this.#period = time - this.#lastEdge;
    }
    this.#exposures.push({ time, tags: this.#tagsAt(time), isUsed: false });
    this.#lastEdge = time;
    this.#missing = 0;
    if (this.#exposures.length > 1.1 * MAX_KEPT)
      this.#forgotten += this.#exposures.splice(0, this.#exposures.length - MAX_KEPT).length;
  }

  #tagsAt(time: number): number[] {
    const { time: times, values, channels } = this.#recent.samples;
    const brackets = locateAll(times, Float64Array.of(time), 2.5 * this.#options.step);
    const tag = new Float64Array(1);
    return values.map((column, index) => {
      resample(column, channels[index], brackets, tag);
      return tag[0];
    });
  }
}
