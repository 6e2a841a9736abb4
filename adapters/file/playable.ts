import type { Block } from "../../src/core/block.ts";
import { InputError } from "../../src/core/errors.ts";
import { figure } from "../../src/core/words.ts";
import type { Piece, Raster } from "../formats/series/raster.ts";
import type { Series } from "../formats/series/series.ts";

export interface Playable {
  /** All the samples, with times from zero. */
  readonly block: Block;
  /** Samples per second between gaps; absent if time never advances. */
  readonly rate?: number;
}

/** Puts a series on a time axis: the stated `rate` if there is one, or else the file's own. */
export function toPlayable(series: Series, rate?: number): Playable {
  const [block] = timedBlocks({ ...series, pieces: () => [series] }, rate, series.time?.[0] ?? 0);
  return { block, rate: rate ?? usualRate(block.time) };
}

/** The same, a piece at a time. The file's own times count from `start`. */
export function* timedBlocks(
  raster: Omit<Raster, "name">,
  rate: number | undefined,
  start: number,
): Generator<Block> {
  let rows = 0;
  let latest = -Infinity;
  function ownTimes({ time }: Piece): Float64Array {
    if (!time)
      throw new InputError(
        `it has no time column. Name one with the option "time", or state a "rate".`,
      );
    for (let row = 0; row < time.length; row++) {
      if (!Number.isFinite(time[row]))
        throw new InputError(`data row ${rows + row + 1} has no time.`);
      if (time[row] < latest)
        throw new InputError(
          `its time goes back from ${figure(latest, 12)} s to ${figure(time[row], 12)} s in data row ${rows + row + 1}.`,
        );
      latest = time[row];
    }
    return time.map((own) => own - start);
  }
  for (const piece of raster.pieces()) {
    const time =
      rate === undefined ? ownTimes(piece) : piece.values[0].map((_, row) => (rows + row) / rate);
    rows += time.length;
    yield { kind: "block", channels: raster.channels, time, values: piece.values };
  }
}

/** From the mean of the steps that are not gaps, since single steps carry the rounding of the times. */
export function usualRate(times: Float64Array): number | undefined {
  const steps = stepsOf(times);
  const forward = forwardSteps(times);
  if (forward.length === 0) return undefined;
  const usual = steps.filter((step) => step < 1.75 * forward[(forward.length - 1) >> 1]);
  return Number((usual.length / usual.reduce((sum, step) => sum + step)).toPrecision(7));
}

/** The step of the times, if they are so coarse that many rows share one. */
export function roundingOf(times: Float64Array): number | undefined {
  const forward = forwardSteps(times);
  return forward.length < 0.9 * (times.length - 1) ? forward.at(forward.length >> 1) : undefined;
}

export const ROUNDED_TIMES =
  "Its times are so coarse that rows share them. If the rows are evenly spaced, give their rate.";

/** In the order of their sizes. */
function forwardSteps(times: Float64Array): Float64Array {
  return stepsOf(times)
    .filter((step) => step > 0)
    .sort();
}

function stepsOf(times: Float64Array): Float64Array {
  return times.subarray(1).map((time, row) => time - times[row]);
}
