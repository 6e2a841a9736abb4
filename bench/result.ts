import { figure } from "../src/core/words.ts";

/** A figure, with its baseline from the same run, and any target for it or for their ratio. */
export interface Result {
  readonly name: string;
  readonly value: number;
  readonly baseline: number;
  readonly atMost?: number;
  readonly ratioAtMost?: number;
  readonly ratioAtLeast?: number;
}

export function isMet({ value, baseline, atMost, ratioAtMost, ratioAtLeast }: Result): boolean {
  if (atMost !== undefined) return value <= atMost;
  return value / baseline <= (ratioAtMost ?? Infinity) && value / baseline >= (ratioAtLeast ?? 0);
}

export function toRow(result: Result): string[] {
  const { name, value, baseline, atMost, ratioAtMost, ratioAtLeast } = result;
  const target =
    atMost === undefined
      ? ratioAtMost
        ? `≤ ${ratioAtMost}×`
        : ratioAtLeast && `≥ ${ratioAtLeast}×`
      : `≤ ${atMost}`;
  const verdict = target ? `${target}: ${isMet(result) ? "met" : "MISSED"}` : "";
  return [
    `  ${name}`,
    figure(value, 3),
    figure(baseline, 3),
    baseline ? `${figure(value / baseline, 3)}×` : "",
    verdict,
  ];
}

/** Thrown by a benchmark that has to be skipped. The message is what it needs. */
export class Lacking extends Error {}
