import { distance } from "../core-models.ts";
import type { Vortex } from "../vortex.ts";

/** Where a tip vortex stands in the row. Other vortices, and all of them without a phase, have NaN. */
export interface Origin {
  /** Degrees that the rotor has turned since it was shed. */
  readonly age: number;
  /** From 1, in the order in which the blades pass the plane. Blade 1 does at phase 0°. */
  readonly blade: number;
  /** How many vortices have this age: 2 for a winglet's pair. */
  readonly members: number;
}

export interface RowOptions {
  readonly blades: number;
  /** The rotor's x, and its turns per second. Without both, the first vortex in view is taken for the youngest. */
  readonly rotorX?: number;
  readonly rotorFrequency?: number;
}

const NO_ORIGIN = { age: NaN, blade: NaN, members: NaN };
/** A vortex is in the row if it has its sense, and at least this share of the strongest one's circulation. */
const MIN_SHARE = 0.2;
/** Two are a pair within this many times the sum of their core radii. */
const PAIR_RADII = 3.5;

/** The k-th vortex downstream has the age of the youngest plus k · 360°/blades. `vortices` come strongest first. */
export function originsOf(
  vortices: readonly Vortex[],
  phase: number,
  { blades, rotorX, rotorFrequency }: RowOptions,
): Origin[] {
  const row = vortices.filter(
    ({ circulation }) => circulation / vortices[0].circulation >= MIN_SHARE,
  );
  if (row.length === 0 || Number.isNaN(phase)) return vortices.map(() => NO_ORIGIN);
  const passage = 360 / blades;
  const youngest = phase - passage * Math.floor(phase / passage + 1e-9);
  const speed = row.reduce((sum, { convection }) => sum + convection.u, 0) / row.length;
  const downstream = speed < 0 ? -1 : 1;
  const placeOf = (x: number): number =>
    ((x - (rotorX ?? NaN)) * blades * (rotorFrequency ?? NaN)) / speed - youngest / passage;

  const groups: Vortex[][] = [];
  for (const vortex of row.toSorted((a, b) => downstream * (a.x - b.x))) {
    const last = groups.at(-1);
    const isPair = last?.some((other) => {
      const apart = Math.abs(placeOf(other.x) - placeOf(vortex.x));
      return Number.isNaN(apart)
        ? distance(other, vortex) < PAIR_RADII * (other.coreRadius + vortex.coreRadius)
        : apart < 0.4;
    });
    if (last && isPair) last.push(vortex);
    else groups.push([vortex]);
  }
  const centres = groups.map((group) => group.reduce((sum, { x }) => sum + x, 0) / group.length);
  // A vortex that was not found leaves a gap of twice the least spacing.
  const spacing = Math.min(...centres.slice(1).map((x, index) => Math.abs(x - centres[index])));
  return vortices.map((vortex) => {
    const index = groups.findIndex((group) => group.includes(vortex));
    const byPlace = Math.round(placeOf(centres[index]));
    const order = Number.isNaN(byPlace)
      ? Math.round(Math.abs(centres[index] - centres[0]) / spacing)
      : byPlace;
    if (index < 0 || order < 0) return NO_ORIGIN;
    const age = youngest + order * passage;
    const passages = Math.round((phase - age) / passage);
    return {
      age,
      blade: 1 + passages - blades * Math.floor(passages / blades),
      members: groups[index].length,
    };
  });
}
