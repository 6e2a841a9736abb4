import type { Pressures } from "./calibration.ts";

/** What each of four transducers reads, on a probe that measures its side ports against the centre. */
export const DIFFERENTIALS = ["centre minus side", "side minus centre"] as const;
export type Differential = (typeof DIFFERENTIALS)[number];

/** The ports' pressures from what their transducers read. A differential probe's are against its centre. */
export function pressuresOf(readings: Pressures, differential?: Differential): Pressures {
  if (!differential) return readings;
  const sign = differential === "centre minus side" ? -1 : 1;
  const { top, bottom, right, left } = readings;
  return {
    centre: 0,
    top: sign * top,
    bottom: sign * bottom,
    right: sign * right,
    left: sign * left,
  };
}
