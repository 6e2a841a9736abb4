import { type Block, countUpTo } from "../../../src/core/block.ts";

/** The last `seconds` of some channels, and then their times before the latest, at no more than about `points` samples. */
export function recent(
  block: Block | undefined,
  names: readonly string[],
  seconds: number,
  points: number,
): number[][] {
  const { time = new Float64Array(0), channels = [], values = [] } = block ?? {};
  const end = time.at(-1) ?? 0;
  const count = time.length - countUpTo(time, end - seconds);
  const step = Math.ceil(count / points);
  const rows = Array.from(
    { length: Math.ceil(count / step) || 0 },
    (_, index) => time.length - 1 - index * step,
  ).reverse();
  const columns = names.map((name) => channels.findIndex((channel) => channel.name === name));
  return [
    ...columns.map((column) => rows.map((row) => (column < 0 ? NaN : values[column][row]))),
    rows.map((row) => time[row] - end),
  ];
}
