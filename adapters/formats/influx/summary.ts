import { type Block, forEachInterval } from "../../../src/core/block.ts";

/** An interval that has begun. It is plain JSON, so that an upload can stop and go on at any chunk. */
export interface OpenInterval {
  readonly index: number;
  /** Per channel: count, sum, least and greatest. */
  readonly totals: number[];
}

export interface Row {
  readonly time: number;
  /** Per channel: mean, minimum and maximum. */
  readonly values: readonly number[];
}

const TOTALS = 4;

/** Reduces samples to mean, minimum and maximum per interval, at the interval's start. */
export class Summariser {
  readonly #interval: number;
  open: OpenInterval | undefined;

  constructor(interval: number, open?: OpenInterval) {
    this.#interval = interval;
    this.open = structuredClone(open);
  }

  /** Returns the intervals that these samples complete. */
  add({ time, values }: Block): Row[] {
    const closed: OpenInterval[] = [];
    forEachInterval(time, this.#interval, (index, from, to) => {
      if (this.open && index < this.open.index) return;
      if (this.open && index > this.open.index) closed.push(this.open);
      if (this.open?.index !== index)
        this.open = { index, totals: new Array<number>(TOTALS * values.length).fill(0) };
      const { totals } = this.open;
      values.forEach((column, channel) => accumulate(column, from, to, totals, TOTALS * channel));
    });
    return closed.map((interval) => this.#toRow(interval));
  }

  /** The unfinished interval, as it stands. */
  peek(): Row[] {
    return this.open ? [this.#toRow(this.open)] : [];
  }

  #toRow({ index, totals }: OpenInterval): Row {
    const values: number[] = [];
    for (let at = 0; at < totals.length; at += TOTALS) {
      if (totals[at] === 0) values.push(NaN, NaN, NaN);
      else values.push(totals[at + 1] / totals[at], totals[at + 2], totals[at + 3]);
    }
    return { time: index * this.#interval, values };
  }
}

function accumulate(
  values: Float64Array,
  from: number,
  to: number,
  totals: number[],
  at: number,
): void {
  let count = totals[at];
  let sum = totals[at + 1];
  let least = totals[at + 2];
  let greatest = totals[at + 3];
  for (let index = from; index < to; index++) {
    const value = values[index];
    if (!Number.isFinite(value)) continue;
    if (count === 0 || value < least) least = value;
    if (count === 0 || value > greatest) greatest = value;
    sum += value;
    count++;
  }
  totals[at] = count;
  totals[at + 1] = sum;
  totals[at + 2] = least;
  totals[at + 3] = greatest;
}
