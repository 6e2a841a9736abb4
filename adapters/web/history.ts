import { SampleBuffer } from "../../src/core/sample-buffer.ts";
import { type Item, latestSummaries, LOG, type StreamInfo, TICKS } from "../../src/core/stream.ts";
import { HISTORY_SECONDS, LOG_LINES } from "./protocol.ts";

/** 8 MB per stream. */
const MAX_VALUES = 1e6;
const MAX_EVENTS = 1000;
const FRAMES_KEPT = 2;

/** A stream's recent past, so that a page that has just connected does not start empty. */
export class History {
  readonly #maxItems: number;
  readonly #samples: SampleBuffer | undefined;
  readonly #isSummary: boolean;
  #items: Item[] = [];

  constructor(stream: StreamInfo) {
    this.#maxItems = itemsKept(stream);
    this.#isSummary = stream.summarises !== undefined;
    this.#samples = stream.kind === "block" ? new SampleBuffer(stream.channels) : undefined;
  }

  get items(): readonly Item[] {
    return this.#samples?.length ? [this.#samples.samples] : this.#items;
  }

  add(item: Item): void {
    if (item.kind === "block") {
      this.#samples?.append(item);
      this.#samples?.keepLatest(HISTORY_SECONDS, MAX_VALUES);
    } else if (this.#isSummary) {
      this.#items = latestSummaries(this.#items, item);
    } else if (this.#items.push(item) > this.#maxItems) {
      this.#items.shift();
    }
  }
}

function itemsKept({ name, kind }: StreamInfo): number {
  if (name === LOG) return LOG_LINES;
  if (name === TICKS || kind === "tracks") return 1;
  return kind === "field" ? FRAMES_KEPT : MAX_EVENTS;
}
