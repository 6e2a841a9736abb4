import { InputError } from "../core/errors.ts";
import { workspace } from "../kernels/memory.ts";
import { vectorOf } from "../numerics/vector.ts";
import { axisOf, type Lattice, nodeCount } from "./lattice.ts";

export const LAYERS = ["u", "v", "w", "uu", "vv", "ww", "count"] as const;

/** Means on a lattice, in metres and m/s, with the components' variances. NaN where there are too few data. */
export interface Volume extends Readonly<Record<(typeof LAYERS)[number], Float32Array>> {
  readonly lattice: Lattice;
  /** For each x: the 95 % interval of the available power, as a share of it. */
  readonly intervals: readonly number[];
}

const MAX_NODES = 8e6;
const SNAP = 1e-3;

export function emptyVolume(lattice: Lattice, intervals: readonly number[]): Volume {
  const layers = Object.fromEntries(
    LAYERS.map((name) => [
      name,
      new Float32Array(nodeCount(lattice)).fill(name === "count" ? 0 : NaN),
    ]),
  );
  return { lattice, intervals, ...(layers as Record<(typeof LAYERS)[number], Float32Array>) };
}

/** Between a value and the next. A missing value that has no weight does no harm. */
function between(values: Float32Array, first: number, share: number): number {
  return share < SNAP ? values[first] : values[first] + share * (values[first + 1] - values[first]);
}

/** Where a place is on an axis, in spacings from its first node. NaN outside. */
function stepsTo({ origin, spacing, size }: Lattice, axis: number, place: number): number {
  const steps = (place - origin[axis]) / spacing[axis];
  return steps > -SNAP && steps < size[axis] - 1 + SNAP ? steps : NaN;
}

/** Trilinear. NaN outside, and beside a missing value that has any weight. */
export function sampleAt(
  lattice: Lattice,
  values: Float32Array,
  x: number,
  y: number,
  z: number,
): number {
  const atX = stepsTo(lattice, 0, x);
  const atY = stepsTo(lattice, 1, y);
  const atZ = stepsTo(lattice, 2, z);
  if (Number.isNaN(atX + atY + atZ)) return NaN;
  const i = Math.floor(atX + SNAP);
  const j = Math.floor(atY + SNAP);
  const k = Math.floor(atZ + SNAP);
  const nx = lattice.size[0];
  const ny = lattice.size[1];
  let sum = 0;
  for (let corner = 0; corner < 4; corner++) {
    const weight = weightOf(atY - j, corner & 1) * weightOf(atZ - k, corner >> 1);
    if (weight > 0)
      sum +=
        weight * between(values, ((k + (corner >> 1)) * ny + j + (corner & 1)) * nx + i, atX - i);
  }
  return sum;
}

function weightOf(share: number, side: number): number {
  const upper = share < SNAP ? 0 : share;
  return side === 1 ? upper : 1 - upper;
}

function resampled(lattice: Lattice, values: Float32Array, onto: Lattice): Float32Array {
  const [xs, ys, zs] = [0, 1, 2].map((axis) => axisOf(onto, axis));
  const result = new Float32Array(nodeCount(onto));
  let node = 0;
  for (const z of zs)
    for (const y of ys) for (const x of xs) result[node++] = sampleAt(lattice, values, x, y, z);
  return result;
}

/** One volume from several, on the finest one's lattice continued. Where they overlap, each counts by its data. */
export function mergeVolumes(parts: readonly Volume[]): Volume {
  if (parts.length === 1) return parts[0];
  const lattice = commonLattice(parts.map((part) => part.lattice));
  if (nodeCount(lattice) > MAX_NODES)
    throw new InputError(
      "The volumes lie too far apart, for their spacing, to be merged. Are they in one unit?",
    );
  const xs = axisOf(lattice, 0);
  const nearest = ({ lattice: { origin, spacing }, intervals }: Volume, x: number): number =>
    intervals[Math.round((x - origin[0]) / spacing[0])];
  const merged = emptyVolume(
    lattice,
    xs.map(
      (x) =>
        parts
          .map((part) => nearest(part, x))
          .filter(Number.isFinite)
          .sort((a, b) => a - b)
          .at(0) ?? NaN,
    ),
  );
  for (const part of parts) {
    const [speeds, counts] = [part.u, part.count].map((values) =>
      resampled(part.lattice, values, lattice),
    );
    for (let node = 0; node < counts.length; node++)
      if (!Number.isNaN(speeds[node])) merged.count[node] += counts[node];
    for (const name of LAYERS.slice(0, -1)) {
      const means = merged[name];
      const values = resampled(part.lattice, part[name], lattice);
      for (let node = 0; node < means.length; node++) {
        if (Number.isNaN(means[node])) means[node] = values[node];
        else if (!Number.isNaN(values[node]))
          means[node] += ((values[node] - means[node]) * counts[node]) / merged.count[node];
      }
    }
  }
  return merged;
}

function commonLattice(lattices: readonly Lattice[]): Lattice {
  const { origin, spacing } = lattices.reduce((a, b) =>
    Math.hypot(...b.spacing) < 0.99 * Math.hypot(...a.spacing) ? b : a,
  );
  const inSteps = (places: readonly number[], axis: number): number[] =>
    places.map((place) => (place - origin[axis]) / spacing[axis]);
  const first = vectorOf((axis) =>
    Math.ceil(
      Math.min(
        ...inSteps(
          lattices.map((own) => own.origin[axis]),
          axis,
        ),
      ) - SNAP,
    ),
  );
  const last = vectorOf((axis) =>
    Math.floor(
      Math.max(
        ...inSteps(
          lattices.map((own) => own.origin[axis] + (own.size[axis] - 1) * own.spacing[axis]),
          axis,
        ),
      ) + SNAP,
    ),
  );
  return {
    origin: vectorOf((axis) => origin[axis] + first[axis] * spacing[axis]),
    spacing,
    size: vectorOf((axis) => last[axis] - first[axis] + 1),
  };
}

/**
 * Q or λ2 at each node, by central differences. A core has Q > 0 and λ2 < 0. NaN on the faces and beside a gap.
 * The values last only while `use` runs: fresh memory for them would cost more than they do.
 */
export function withCriterion<Result>(
  { lattice, u, v, w }: Pick<Volume, "lattice" | "u" | "v" | "w">,
  name: "q" | "lambda2",
  use: (values: Float32Array) => Result,
): Result {
  const [nx, ny] = lattice.size;
  const count = u.length;
  const plane = nx * ny;
  const space = workspace();
  return space.borrow(() => {
    const [into, ...components] = [0, 1, 2, 3].map(() => space.take(count + 4));
    [u, v, w].forEach((values, axis) => space.floats.set(values, components[axis] / 4));
    const starts = [...components, into].map((address) => address + 4 * plane);
    space.kernels.volumeCriterion(
      ...starts,
      Math.max(0, count - 2 * plane),
      4 * nx,
      4 * plane,
      ...lattice.spacing,
      Number(name === "lambda2"),
    );
    const values = space
      .view(into, count)
      .fill(NaN, 0, plane)
      .fill(NaN, count - plane);
    for (let first = 0; first < count; first += nx) values[first] = values[first + nx - 1] = NaN;
    for (let first = 0; first < count; first += plane)
      values.fill(NaN, first, first + nx).fill(NaN, first + plane - nx, first + plane);
    return use(values);
  });
}

/** Every n-th node, with the least n that leaves at most so many. */
export function thinning(
  lattice: Lattice,
  maxNodes: number,
): { lattice: Lattice; pick: (values: Float32Array) => Float32Array } {
  const { origin, spacing, size } = lattice;
  const every = (step: number): Lattice => ({
    origin,
    spacing: vectorOf((axis) => step * spacing[axis]),
    size: vectorOf((axis) => Math.ceil(size[axis] / step)),
  });
  let step = 1;
  while (nodeCount(every(step)) > maxNodes) step++;
  const thinned = every(step);
  const [nx, ny] = thinned.size;
  const nodeOf = (index: number): number =>
    step *
    ((Math.floor(index / (nx * ny)) * size[1] + (Math.floor(index / nx) % ny)) * size[0] +
      (index % nx));
  return {
    lattice: thinned,
    pick: (values) =>
      step === 1
        ? values
        : new Float32Array(nodeCount(thinned)).map((_, index) => values[nodeOf(index)]),
  };
}

/** The streamwise speed less that of another volume, which may be on another lattice. */
export function speedDifference({ lattice, u }: Volume, other: Volume): Float32Array {
  return resampled(other.lattice, other.u, lattice).map((speed, node) => u[node] - speed);
}
