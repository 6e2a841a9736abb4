import { countUpTo } from "../../../src/core/block.ts";
import { writeExtremes } from "../../../src/core/envelope.ts";

export interface TimeRange {
  readonly from: number;
  readonly to: number;
}

/** Times and values as the chart library takes them: null breaks the line. */
export type Trace = [number[], (number | null)[]];

/**
 * Reduces the samples in a range to two per column of pixels, the least and the greatest, so that
 * no peak is lost. The line breaks at missing values and at steps in time of more than `maxStep`.
 */
export function decimate(
  time: Float64Array,
  values: Float64Array,
  range: TimeRange,
  columns: number,
  maxStep: number,
): Trace {
  const trace: Trace = [[], []];
  const add = (at: number, value: number): void => {
    trace[0].push(at);
    trace[1].push(Number.isFinite(value) ? value : null);
  };
  const columnWidth = (range.to - range.from) / columns;
  const end = Math.min(time.length, countUpTo(time, range.to) + 1);
  const extremes = new Float64Array(2);
  for (let first = Math.max(0, countUpTo(time, range.from) - 1); first < end;) {
    // Columns are fixed in time, not on the screen, so that a scrolling trace does not shimmer.
    const columnEnd = (Math.floor(time[first] / columnWidth) + 1) * columnWidth;
    const next = Math.min(end, Math.max(first + 1, countUpTo(time, columnEnd)));
    if (trace[0].length > 0 && time[first] - time[first - 1] > maxStep)
      add((time[first] + time[first - 1]) / 2, NaN);
    writeExtremes(values, first, next, extremes, 0);
    add(time[first], extremes[0]);
    if (next - first > 1) add(time[next - 1], extremes[1]);
    first = next;
  }
  return trace;
}
