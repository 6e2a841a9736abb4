import { allocate } from "../core/block.ts";
import { workspace } from "../kernels/memory.ts";
import { dot } from "../numerics/cholesky.ts";
import { NormalEquations } from "../numerics/least-squares.ts";
import { medianInPlace } from "../numerics/median.ts";
import { type BlendedCore, peakSwirlOf, type Velocity } from "./core-models.ts";
import type { Patch } from "./patch.ts";

export interface LocalFit {
  readonly cores: readonly FittedCore[];
  /** The scatter of a velocity component about the model, as a robust standard deviation. */
  readonly residual: number;
}

export interface FittedCore extends BlendedCore {
  /** The background flow at its centre. */
  readonly flow: Velocity;
  /** Within this radius, too many vectors are wrong for the rest to be trusted. */
  readonly hole: number;
  readonly residual: number;
  readonly coverage: number;
}

/** The background has u, v, ∂u/∂y, ∂v/∂x and ∂u/∂x = −∂v/∂y. A core has x, y, circulation, radius and blend. */
const BACKGROUND = 5;
const PER_CORE = 5;
const MAX_STEPS = 16;
/** In χ². A step that gains less moves the fit by a fraction of its error. */
const LEAST_GAIN = 2;
/** Cauchy's loss: a vector this many standard deviations off has half the weight. */
const HALF_WEIGHT = 2.5;
/** The median of u² + v² for two normal components of variance one. */
const MEDIAN_SQUARED_ERROR = 2 * Math.LN2;
const MEDIAN_SAMPLES = 200;
/** Turbulence makes neighbouring residuals alike, so the belief on the blend counts as for fewer vectors. */
const BLEND = { mean: 0.4, deviation: 0.15, least: -0.3, most: 1.5 };
const RADIUS_STEP = 0.1;
/** A ring of a core is corrupt if this share of its vectors is off by this many standard deviations, and this share of the peak swirl. */
const CORRUPT = { share: 0.25, deviations: 4.5, ofPeak: 0.55, within: 1.5 };

interface Model {
  readonly background: readonly number[];
  /** Relative to the patch. */
  readonly cores: readonly BlendedCore[];
}

/** Fits cores in a linear flow to a patch, by reweighted Levenberg–Marquardt steps, so that wrong vectors count for little. */
export function fitLocally(patch: Patch, start: readonly BlendedCore[]): LocalFit | undefined {
  if (patch.count < 2 * (BACKGROUND + PER_CORE * start.length)) return undefined;
  const problem = new Problem(patch, start.length);
  let model = problem.withMedianFlow(
    start.map((core) => ({ ...core, x: core.x - patch.x, y: core.y - patch.y })),
  );
  let residual = problem.scatter(model);
  let equations = problem.linearise(model, residual);
  let loss = problem.loss(residual);
  for (let step = 0, damping = 1e-3; step < MAX_STEPS; step++) {
    const change = equations.solve(damping);
    if (!change) return undefined;
    if (isNegligible(change, model) || dot(change, equations.vector) < LEAST_GAIN) break;
    const trial = moved(model, change);
    problem.evaluate(trial);
    const isBetter = problem.loss(residual) + priorLoss(trial) < loss + priorLoss(model);
    damping *= isBetter ? 0.2 : 10;
    if (!isBetter) continue;
    model = trial;
    residual = problem.scatter(model);
    equations = problem.linearise(model, residual);
    loss = problem.loss(residual);
  }
  problem.evaluate(model);
  const [u, v, uByY, vByX, stretch] = model.background;
  const cores = model.cores.map((core) => ({
    ...core,
    x: core.x + patch.x,
    y: core.y + patch.y,
    flow: { u: u + uByY * core.y + stretch * core.x, v: v + vByX * core.x - stretch * core.y },
    hole: problem.holeIn(core, residual),
    residual,
    coverage: patch.coverage,
  }));
  return { cores, residual };
}

/** The patch with the columns of its least-squares problem: the background's, the cores', and the residuals. */
class Problem {
  readonly #patch: Patch;
  readonly #parameters: number;
  readonly #columns: number;
  readonly #squares: number;
  readonly #scratch: number;
  readonly #products: number;

  constructor(patch: Patch, cores: number) {
    const { count, xs, ys } = patch;
    const space = workspace();
    this.#patch = patch;
    this.#parameters = BACKGROUND + PER_CORE * cores;
    this.#columns = space.take(2 * count * (this.#parameters + 1));
    this.#squares = space.take(count);
    this.#scratch = space.take(2 * count);
    this.#products = space.take((this.#parameters + 1) ** 2);

    const background = space.view(this.#columns, 2 * count * BACKGROUND).fill(0);
    background.fill(1, 0, count).fill(1, 3 * count, 4 * count);
    background.set(space.view(ys, count), 4 * count);
    background.set(space.view(xs, count), 7 * count);
    background.set(space.view(xs, count), 8 * count);
    const last = this.#columns + 4 * 9 * count;
    space.kernels.subtractScaled(last, ys, last, count, 1);
  }

  #column(index: number): number {
    return this.#columns + 8 * this.#patch.count * index;
  }

  withMedianFlow(cores: readonly BlendedCore[]): Model {
    const { count } = this.#patch;
    const background = [0, 0, 0, 0, 0];
    this.evaluate({ background, cores });
    const flow = [0, 1].map((part) =>
      sampleMedian(this.#column(this.#parameters) + 4 * count * part, count),
    );
    const model = { background: [...flow, 0, 0, 0], cores };
    this.evaluate(model);
    return model;
  }

  /** The other methods are of the model that was evaluated last. */
  evaluate({ background, cores }: Model): void {
    const { kernels } = workspace();
    const { count, xs, ys, velocities } = this.#patch;
    const residuals = this.#column(this.#parameters);
    background.forEach((factor, index) =>
      kernels.subtractScaled(
        index === 0 ? velocities : residuals,
        this.#column(index),
        residuals,
        2 * count,
        factor,
      ),
    );
    cores.forEach(({ x, y, circulation, coreRadius, blend }, index) => {
      const strength = circulation / (2 * Math.PI * coreRadius * coreRadius);
      kernels.subtractAtPoints(
        xs,
        ys,
        residuals,
        this.#column(BACKGROUND + PER_CORE * index),
        count,
        x,
        y,
        strength,
        coreRadius,
        blend,
      );
    });
    kernels.squaredLengths(residuals, this.#squares, count);
  }

  /** Never quite zero, which is below what float32 resolves. */
  scatter({ cores }: Model): number {
    const scatter = Math.sqrt(
      sampleMedian(this.#squares, this.#patch.count) / MEDIAN_SQUARED_ERROR,
    );
    return Math.max(scatter, 1e-5 * peakSwirlOf(cores[0]));
  }

  /** In units of χ². */
  loss(scatter: number): number {
    const squares = workspace().view(this.#squares, this.#patch.count);
    const perSoftness = 1 / (HALF_WEIGHT * scatter) ** 2;
    let sum = 0;
    let product = 1;
    // One logarithm for many factors.
    for (const square of squares) {
      product *= 1 + square * perSoftness;
      if (product < 1e100) continue;
      sum += Math.log(product);
      product = 1;
    }
    return HALF_WEIGHT ** 2 * (sum + Math.log(product));
  }

  linearise({ cores }: Model, scatter: number): NormalEquations {
    const size = this.#parameters;
    const { kernels, floats } = workspace();
    kernels.weightedProducts(
      this.#columns,
      size + 1,
      this.#patch.count,
      this.#squares,
      (HALF_WEIGHT * scatter) ** 2,
      this.#scratch,
      this.#products,
    );
    const equations = new NormalEquations(size);
    const productAt = (row: number, column: number): number =>
      floats[this.#products / 4 + row * (size + 1) + column] / (scatter * scatter);
    for (let row = 0; row < size; row++) {
      equations.vector[row] = productAt(size, row);
      for (let column = 0; column <= row; column++)
        equations.matrix[row * size + column] = productAt(row, column);
    }
    cores.forEach(({ blend }, index) =>
      equations.addPrior(BACKGROUND + PER_CORE * index + 4, BLEND.mean - blend, BLEND.deviation),
    );
    // Around a wide gap, any smaller core fits as well. This only shortens the steps that the data do not ask for.
    cores.forEach((_, index) =>
      equations.addPrior(BACKGROUND + PER_CORE * index + 3, 0, RADIUS_STEP),
    );
    return equations;
  }

  holeIn(core: BlendedCore, scatter: number): number {
    const { count, xs, ys } = this.#patch;
    const { floats } = workspace();
    const width = Math.max(0.7, core.coreRadius / 6);
    const rings = Math.ceil((CORRUPT.within * core.coreRadius) / width);
    const all = allocate(rings);
    const wrong = allocate(rings);
    const limit = Math.max(CORRUPT.deviations * scatter, CORRUPT.ofPeak * peakSwirlOf(core)) ** 2;
    for (let index = 0; index < count; index++) {
      const ring = Math.floor(
        Math.sqrt((floats[xs / 4 + index] - core.x) ** 2 + (floats[ys / 4 + index] - core.y) ** 2) /
          width,
      );
      if (ring >= rings) continue;
      all[ring]++;
      if (floats[this.#squares / 4 + index] > limit) wrong[ring]++;
    }
    return width * (1 + all.findLastIndex((total, ring) => wrong[ring] > CORRUPT.share * total));
  }
}

function sampleMedian(address: number, count: number): number {
  const { floats } = workspace();
  const samples = allocate(Math.min(count, MEDIAN_SAMPLES));
  for (let index = 0; index < samples.length; index++)
    samples[index] = floats[address / 4 + Math.floor((index * count) / samples.length)];
  return medianInPlace(samples);
}

function priorLoss({ cores }: Model): number {
  return cores.reduce((sum, { blend }) => sum + ((blend - BLEND.mean) / BLEND.deviation) ** 2, 0);
}

/** A step never changes a vortex's sense, nor its size or strength by more than a factor e. */
function moved({ background, cores }: Model, change: Float64Array): Model {
  const within = (value: number, least: number, most: number): number =>
    Math.max(least, Math.min(most, value));
  return {
    background: background.map((value, index) => value + change[index]),
    cores: cores.map((core, index) => {
      const at = BACKGROUND + PER_CORE * index;
      return {
        x: core.x + change[at],
        y: core.y + change[at + 1],
        circulation: core.circulation * Math.exp(within(change[at + 2], -1, 1)),
        coreRadius: core.coreRadius * Math.exp(within(change[at + 3], -1, 1)),
        blend: within(core.blend + change[at + 4], BLEND.least, BLEND.most),
      };
    }),
  };
}

/** Compares a step with each vortex's own size and strength. */
function isNegligible(change: Float64Array, { cores }: Model): boolean {
  return cores.every(({ coreRadius }, index) => {
    const at = BACKGROUND + PER_CORE * index;
    return (
      Math.hypot(
        change[at] / coreRadius,
        change[at + 1] / coreRadius,
        change[at + 2],
        change[at + 3],
      ) < 4e-3
    );
  });
}
