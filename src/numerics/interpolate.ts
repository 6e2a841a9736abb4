import { countUpTo } from "../core/block.ts";

/** Where a time falls among samples: `fraction` of the way from sample `index` to the next. */
export interface Bracket {
  index: number;
  /** NaN if the time is outside the samples, or in a gap between them. */
  fraction: number;
}

/** Finds `time` among the ascending `times`, and writes the answer into `bracket`. */
export function locate(times: Float64Array, time: number, maxGap: number, bracket: Bracket): void {
  const index = countUpTo(times, time) - 1;
  const step = times[index + 1] - times[index];
  bracket.index = index;
  if (times[index] === time) bracket.fraction = 0;
  else bracket.fraction = step <= maxGap ? (time - times[index]) / step : NaN;
}

/** Linear interpolation. An angle, which has a finite `fullTurn`, goes the short way round. */
export function interpolate(
  values: Float64Array,
  { index, fraction }: Bracket,
  fullTurn: number,
): number {
  const from = values[index];
  if (fraction === 0) return from;
  const to = values[index + 1];
  if (!(Math.abs(to - from) > fullTurn / 2)) return from + fraction * (to - from);

  const value = from + fraction * (to - from - fullTurn * Math.round((to - from) / fullTurn));
  const lowest = Math.min(from, to) < 0 ? -fullTurn / 2 : 0;
  return value - fullTurn * Math.floor((value - lowest) / fullTurn);
}
