import type { Tracks } from "../../src/core/tracks.ts";
import { Random } from "../../simulators/random.ts";
import { type CaseOptions, WakeCase } from "../../src/wake/wake-case.ts";

export const [D, R, U] = [0.58, 0.29, 4];
export type Flow = (x: number, y: number, z: number) => number[];

export const steps = (from: number, to: number, step: number) =>
  Array.from({ length: Math.round((to - from) / step) + 1 }, (_, index) => from + index * step);

export function pointsOf(places: number[][], flow: Flow, file = "test"): Tracks {
  const rows = places.map(([x, y, z]) => [x, y, z, ...flow(x, y, z)]);
  const [x, y, z, u, v, w] = [0, 1, 2, 3, 4, 5].map((column) =>
    Float64Array.from(rows, (row) => row[column] ?? 0),
  );
  return {
    kind: "tracks",
    time: 0,
    file,
    x,
    y,
    z,
    u,
    v,
    w,
    id: new Float64Array(0),
    lengthUnit: "m",
    velocityUnit: "m/s",
  };
}

export function volumeOf(flow: Flow, xs: number[], ys = steps(-0.45, 0.45, 0.0125), zs = ys) {
  return pointsOf(
    zs.flatMap((z) => ys.flatMap((y) => xs.map((x) => [x, y, z]))),
    flow,
  );
}

/** Evenly scattered from x = `from` over 0.1 m, and 0.35 m to each side. */
export function particlesOf(flow: Flow, count: number, random: Random, from = 1) {
  return pointsOf(
    Array.from({ length: count }, () => [
      from + 0.1 * random.uniform(),
      0.7 * random.uniform() - 0.35,
      0.7 * random.uniform() - 0.35,
    ]),
    flow,
  );
}

export const gaussian =
  (depth: number, sigma: number, side = 0): Flow =>
  (_, y, z) => [U * (1 - depth * Math.exp(-((y - side) ** 2 + z * z) / (2 * sigma ** 2)))];

/** The mean of (u/U)³ over the disc, in closed form. */
export function gaussianPower(depth: number, sigma: number) {
  const term = (n: number) =>
    ((2 * sigma ** 2) / (n * R * R)) * (1 - Math.exp((-n * R * R) / (2 * sigma ** 2)));
  return 1 - 3 * depth * term(1) + 3 * depth ** 2 * term(2) - depth ** 3 * term(3);
}

export function newCase(options: Partial<CaseOptions> = {}) {
  return new WakeCase({
    diameter: D,
    inflow: U,
    bin: 0.05,
    span: 4,
    leastCount: 5,
    memory: 1000,
    pitchBins: 1,
    rotorBins: 1,
    blades: 3,
    azimuths: [],
    ...options,
  });
}

export const UNPHASED = { pitchPhase: NaN, rotorPhase: NaN };

export function resultOf(wake: WakeCase, snapshots: Tracks[] = []) {
  for (const tracks of snapshots) wake.add(tracks, UNPHASED);
  wake.averages.settle();
  return wake.result()!;
}

export function asTable({ x, y, z, u, v, w }: Tracks, more = "") {
  return Array.from(
    x,
    (_, row) =>
      [x, y, z, u, v, w].map((values) => Number(values[row].toPrecision(7))).join() + more,
  ).join("\n");
}
