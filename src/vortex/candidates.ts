import { CORE_THRESHOLD, gamma1At, gamma2, windowMean } from "./gamma.ts";
import { cellSize, coarsen, type Plane } from "./plane.ts";

/** A place that may hold a vortex. */
export interface Candidate {
  readonly x: number;
  readonly y: number;
  /** Of a disc as large as the region in which Γ2 marks a core. */
  readonly radius: number;
  /** +1 counter-clockwise, −1 clockwise. */
  readonly sense: number;
  /** Roughly the swirl around it, in the plane's unit of velocity. */
  readonly swirl: number;
}

const MIN_SIDE = 8;
/** A peak of Γ2 must stand this clearly above what a shear layer gives, which is the threshold. */
const MIN_PEAK = 0.72;

/** Finds cores by Γ2 and their centres by Γ1, at every scale, since no one window suits all cores. */
export function findCandidates(plane: Plane): Candidate[] {
  const candidates: Candidate[] = [];
  const squared = (long: number, short: number): number =>
    Math.min(8, Math.max(1, Math.round(long / short)));
  let level = coarsen(plane, squared(plane.dy, plane.dx), squared(plane.dx, plane.dy));
  do {
    candidates.push(...candidatesAtScale(level));
    level = coarsen(level, 2, 2);
  } while (Math.min(level.nx, level.ny) >= MIN_SIDE);
  return candidates.sort((a, b) => b.swirl - a.swirl);
}

function candidatesAtScale(plane: Plane): Candidate[] {
  const criterion = gamma2(plane);
  const isTaken = new Uint8Array(criterion.length);
  const peaksFirst = Array.from(criterion.keys())
    .filter((index) => Math.abs(criterion[index]) >= MIN_PEAK)
    .sort((a, b) => Math.abs(criterion[b]) - Math.abs(criterion[a]));

  const candidates: Candidate[] = [];
  for (const peak of peaksFirst) {
    if (isTaken[peak]) continue;
    const core = coreAround(peak, criterion, plane.nx, isTaken);
    if (core.length > 1) candidates.push(describe(plane, core, Math.sign(criterion[peak])));
  }
  return candidates;
}

/** The connected points above the threshold, with the peak first. A clear rise belongs to another core. */
function coreAround(
  peak: number,
  criterion: Float64Array,
  nx: number,
  isTaken: Uint8Array,
): number[] {
  const sense = Math.sign(criterion[peak]);
  const core = [{ index: peak, lowest: Infinity }];
  isTaken[peak] = 1;
  for (const { index, lowest } of core) {
    const floor = Math.min(lowest, sense * criterion[index]);
    const column = index % nx;
    for (const next of [
      index - nx,
      index + nx,
      column > 0 ? index - 1 : -1,
      column < nx - 1 ? index + 1 : -1,
    ]) {
      const value = sense * criterion[next];
      if (isTaken[next] !== 0 || !(value > CORE_THRESHOLD && value < floor + 0.1)) continue;
      isTaken[next] = 1;
      core.push({ index: next, lowest: floor });
    }
  }
  return core.map(({ index }) => index);
}

function describe(plane: Plane, core: readonly number[], sense: number): Candidate {
  const { nx, ny, u, v } = plane;
  const placeOf = (index: number): [number, number] => [index % nx, Math.floor(index / nx)];
  const convection = windowMean(plane, ...placeOf(core[0]));
  const strengths = core.map(
    (index) => sense * gamma1At(plane, ...placeOf(index), convection.u, convection.v),
  );
  const [i, j] = placeOf(
    core[strengths.reduce((best, strength, at) => (strength > strengths[best] ? at : best), 0)],
  );

  // The median speed on a ring around the centre, which a few wrong vectors cannot raise.
  const ring = [
    [2, 0],
    [1, 1],
    [0, 2],
    [-1, 1],
    [-2, 0],
    [-1, -1],
    [0, -2],
    [1, -1],
  ]
    .filter(([di, dj]) => i + di >= 0 && i + di < nx && j + dj >= 0 && j + dj < ny)
    .map(([di, dj]) =>
      Math.hypot(
        u[(j + dj) * nx + i + di] - convection.u,
        v[(j + dj) * nx + i + di] - convection.v,
      ),
    )
    .filter(Number.isFinite)
    .sort((a, b) => a - b);
  const radius = Math.sqrt(core.length / Math.PI) * cellSize(plane);
  return {
    x: plane.x0 + i * plane.dx,
    y: plane.y0 + j * plane.dy,
    radius,
    sense,
    swirl: ring.at(ring.length >> 1) ?? 0,
  };
}
