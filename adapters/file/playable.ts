import type { Block } from "../../src/core/block.ts";
import { InputError } from "../../src/core/errors.ts";
import { figure } from "../../src/core/words.ts";
import type { Series } from "../formats/series/series.ts";

export interface Playable {
  /** All the samples, with times from zero. */
  readonly block: Block;
  /** Samples per second between gaps; absent if time never advances. */
  readonly rate?: number;
}

/** A step of more than this many usual ones is a gap. */
export const GAP_STEPS = 2.5;

/** Puts a series on a time axis: the stated `rate` if there is one, or else the file's own. */
export function toPlayable(series: Series, rate?: number): Playable {
  const { channels, values } = series;
  if (rate !== undefined) {
    return {
      block: {
        kind: "block",
        channels,
        values,
        time: new Float64Array(series.rows).map((_, row) => row / rate),
      },
      rate,
    };
  }
  const own = series.time;
  if (!own)
    throw new InputError(
      `it has no time column. Name one with the option "time", or state a "rate".`,
    );
  const steps = own.subarray(1).map((time, row) => time - own[row]);
  const back = steps.findIndex((step) => !(step >= 0));
  if (back >= 0) {
    throw new InputError(
      `its time goes back from ${figure(own[back], 12)} s to ${figure(own[back + 1], 12)} s in data row ${back + 2}.`,
    );
  }
  return {
    block: { kind: "block", channels, values, time: own.map((time) => time - own[0]) },
    rate: usualRate(steps),
  };
}

/** From the mean of the steps that are not gaps, since single steps carry the rounding of the times. */
function usualRate(steps: Float64Array): number | undefined {
  const forward = steps.filter((step) => step > 0).sort();
  if (forward.length === 0) return undefined;
  const usual = steps.filter((step) => step < 1.75 * forward[(forward.length - 1) >> 1]);
  return Number((usual.length / usual.reduce((sum, step) => sum + step)).toPrecision(7));
}
