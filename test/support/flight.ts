import type { EncounterOptions } from "../../src/flight/encounter/analyse.ts";
import { EncounterDetector } from "../../src/flight/encounter/detector.ts";

export type Rows = readonly (readonly number[])[];

/** `rows` hold time, x, y, z, u, v and w. */
export function encountersIn(rows: Rows, options: Partial<EncounterOptions> = {}, rate = 100) {
  const detector = new EncounterDetector(rate, {
    method: "fit",
    drift: "auto",
    least: 15,
    ...options,
  });
  return [
    ...rows.flatMap(([time, ...values]) => detector.add(time, values)),
    ...detector.advance(Infinity),
  ];
}

/** A flight eastwards at 19 m/s, past an upright Burnham–Hallock vortex that lies `offset` metres north of it at `time`. */
export function flyPast({
  circulation = 70,
  coreRadius = 0.6,
  offset = 0,
  time = 2.003,
  rate = 100,
  seconds = 4,
}) {
  return Array.from({ length: seconds * rate }, (_, row) => {
    const [x, y] = [19 * (row / rate - time), -offset];
    const turning = circulation / (2 * Math.PI * (x * x + y * y + coreRadius ** 2));
    return [row / rate, x, 0, 100, -turning * y, turning * x - 6, 0];
  });
}

export function median(values: number[]) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
