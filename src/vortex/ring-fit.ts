import { allocate } from "../core/block.ts";
import { dot, logDeterminant, whiten } from "../numerics/cholesky.ts";
import { fitCurve } from "../numerics/curve-fit.ts";
import { NormalEquations } from "../numerics/least-squares.ts";
import {
  type BlendedCore,
  CORE_MODEL_NAMES,
  CORE_MODELS,
  type CoreModel,
  type CoreModelName,
  peakSwirlOf,
  swirlAt,
} from "./core-models.ts";
import { factorWithShear, type Harmonic, ringCovariance } from "./ring-covariance.ts";
import type { Ring } from "./rings.ts";
import type { Turbulence } from "./turbulence.ts";

// Generalised least squares on the rings. Turbulence makes nearby vectors err together, and a fit that
// takes them as independent is some three times further off in circulation.

export interface ModelFit {
  readonly model: CoreModelName;
  readonly circulation: number;
  readonly coreRadius: number;
  readonly peakSwirl: number;
  /** Vatistas's n or α; NaN for a model without one. */
  readonly shape: number;
  /** χ² per degree of freedom. About 1 if the model fits as well as the turbulence allows. */
  readonly misfit: number;
  /** The logarithm of how likely the data are under it, up to a constant. */
  readonly evidence: number;
  /** Of the logarithms of circulation and core radius. */
  readonly variances: readonly number[];
  /** Of the logarithm of the peak swirl. */
  readonly peakVariance: number;
}

export interface RingFit {
  readonly models: readonly ModelFit[];
  /** The swirl on each ring. */
  readonly profile: readonly number[];
  /** Along the stream, and across it. */
  readonly corrections: readonly AxisFit[];
  /** The swirl's size in standard deviations of what the turbulence makes. */
  readonly significance: number;
}

export interface AxisFit {
  readonly centre: number;
  readonly flow: number;
  readonly centreVariance: number;
  readonly flowVariance: number;
}

/** The sizes of a wake's edge that are tried, as shares of the peak swirl. */
const SHEARS = [0, 0.02, 0.06, 0.2, 0.6];
/** Beliefs about the first fit, which count only where the rings say little: logarithms, and core radii. */
const FIRST_FIT_DOUBT = 1;
/** A wide hole that hides the swirl's peak leaves radius and shape in the balance. The first fit's middling shape then decides. */
const HIDDEN_PEAK = { cells: 4, radiusDoubt: 0.15 };

/** `rings` are the `raw` ones less what is known of a wake's edge. That is no help with the centre. */
export function fitRings(
  raw: readonly Ring[],
  rings: readonly Ring[],
  core: BlendedCore,
  turbulence: Turbulence,
): RingFit | undefined {
  const covariances = ([0, 1, 2] as const).map((harmonic) =>
    ringCovariance(rings, harmonic, turbulence),
  );
  const [wholeShear, shear] = [raw, rings].map((own) =>
    likeliestShear(own, covariances[1], peakSwirlOf(core)),
  );
  const [plain, sheared] = [
    [0, 0, 0],
    [wholeShear, shear, wholeShear],
  ].map((sizes) =>
    covariances.flatMap((covariance, harmonic) => {
      const factor = factorWithShear(rings, harmonic as Harmonic, covariance, sizes[harmonic]);
      return factor ? [factor] : [];
    }),
  );
  if (plain.length + sheared.length < 6) return undefined;

  const own = rings.map(({ radius }) => swirlAt(core, radius));
  /** The rings' swirl less a model's, by v and then by u, as independent errors of variance one. */
  function whitened(modelAt: (ring: number) => number, extra: number): Float64Array {
    const size = rings.length;
    const errors = allocate(2 * size + extra);
    const byU = errors.subarray(size);
    for (let ring = 0; ring < size; ring++) {
      const difference = own[ring] - modelAt(ring);
      errors[ring] = rings[ring].swirlByV + difference;
      byU[ring] = rings[ring].swirlByU + rings[ring].shareInU * difference;
    }
    whiten(sheared[1], size, byU);
    return whiten(plain[1], size, errors);
  }

  const models = CORE_MODEL_NAMES.flatMap((name) => fitModel(name, rings, core, whitened) ?? []);
  const corrections = [fitAxis(rings, core, plain, -1), fitAxis(rings, core, sheared, 1)];
  if (models.length < CORE_MODEL_NAMES.length || !corrections[0] || !corrections[1])
    return undefined;
  const without = whitened(() => 0, 0);
  const withOwn = whitened((ring) => own[ring], 0);
  const least = Math.min(
    dot(withOwn, withOwn),
    ...models.map(({ misfit }) => misfit * freedomOf(rings)),
  );
  return {
    models,
    profile: rings.map(
      ({ swirlByV, swirlByU, shareInU }, ring) =>
        own[ring] + (shear > 0 ? swirlByV : (swirlByV + shareInU * swirlByU) / (1 + shareInU ** 2)),
    ),
    corrections: [
      { ...corrections[0], flow: corrections[1].flow, flowVariance: corrections[1].flowVariance },
      { ...corrections[1], flow: corrections[0].flow, flowVariance: corrections[0].flowVariance },
    ],
    significance: Math.sqrt(
      Math.max(0, dot(without, without) - least) / Math.max(1, least / freedomOf(rings)),
    ),
  };
}

function freedomOf(rings: readonly Ring[]): number {
  return 2 * rings.length - 3;
}

/** The vortex's own swirl drops out of the difference between what v and u tell. */
function likeliestShear(
  rings: readonly Ring[],
  covariance: Float64Array,
  peakSwirl: number,
): number {
  const size = rings.length;
  const costs = SHEARS.map((share) => {
    const factor = factorWithShear(rings, 1, covariance, (share * peakSwirl) ** 2, 2);
    if (!factor) return Infinity;
    const differences = whiten(
      factor,
      size,
      columnOf(rings, (ring) => ring.shareInU * ring.swirlByV - ring.swirlByU),
    );
    return dot(differences, differences) + logDeterminant(factor, size);
  });
  return (SHEARS[costs.indexOf(Math.min(...costs))] * peakSwirl) ** 2;
}

function columnOf(rings: readonly Ring[], valueOf: (ring: Ring) => number): Float64Array {
  const column = allocate(rings.length);
  for (let index = 0; index < rings.length; index++) column[index] = valueOf(rings[index]);
  return column;
}

/** Its parameters are the logarithms of circulation and core radius over the first fit's, and of any shape. */
function fitModel(
  name: CoreModelName,
  rings: readonly Ring[],
  core: BlendedCore,
  whitened: (modelAt: (ring: number) => number, extra: number) => Float64Array,
): ModelFit | undefined {
  const { swirl, shape: belief }: CoreModel = CORE_MODELS[name];
  const firstPeak = swirlAt(core, core.coreRadius);
  const radiusDoubt =
    rings[0].radius > Math.max(core.coreRadius, HIDDEN_PEAK.cells)
      ? HIDDEN_PEAK.radiusDoubt
      : FIRST_FIT_DOUBT;
  const unpack = (
    parameters: readonly number[],
  ): { circulation: number; coreRadius: number; shape: number } => {
    const coreRadius = core.coreRadius * Math.exp(parameters[1]);
    const shape = Math.exp(parameters.at(2) ?? NaN);
    return {
      circulation:
        (2 * Math.PI * core.coreRadius * firstPeak * Math.exp(parameters[0])) /
        swirl(1, Math.exp(belief?.mean ?? 0)),
      coreRadius,
      shape,
    };
  };
  function residualsAt(parameters: readonly number[]): Float64Array {
    const { circulation, coreRadius, shape } = unpack(parameters);
    const scale = circulation / (2 * Math.PI * coreRadius);
    const errors = whitened(
      (ring) => scale * swirl(rings[ring].radius / coreRadius, shape),
      parameters.length,
    );
    errors[2 * rings.length] = parameters[0] / FIRST_FIT_DOUBT;
    errors[2 * rings.length + 1] = parameters[1] / radiusDoubt;
    if (belief) errors[2 * rings.length + 2] = (parameters[2] - belief.mean) / belief.deviation;
    return errors;
  }
  const { parameters, misfit, equations } = fitCurve(
    residualsAt,
    belief ? [0, 0, belief.mean] : [0, 0],
    (left) => 0.02 + 1e-3 * left,
  );
  const posterior = equations.posterior();
  if (!posterior) return undefined;
  const { circulation, coreRadius, shape } = unpack(parameters);
  return {
    model: name,
    circulation,
    coreRadius,
    peakSwirl: Math.abs(circulation * swirl(1, shape)) / (2 * Math.PI * coreRadius),
    shape,
    misfit: misfit / freedomOf(rings),
    evidence: -(misfit + posterior.logDeterminant) / 2 - Math.log(belief?.deviation ?? 1),
    variances: posterior.variances,
    peakVariance: equations.varianceOf([
      1,
      -1,
      ...(belief ? [1e3 * Math.log(swirl(1, 1.001 * shape) / swirl(1, shape))] : []),
    ]),
  };
}

/**
 * A centre that is off along the stream (`sign` −1) shows in the rings' mean flow across it, and the
 * other way round (+1). So each fit gives one correction of the centre, and one of the other flow.
 */
function fitAxis(
  rings: readonly Ring[],
  core: BlendedCore,
  factors: readonly Float64Array[],
  sign: number,
): AxisFit | undefined {
  const size = rings.length;
  const stacked = (
    ofMean: (ring: Ring) => number,
    ofSecond: (ring: Ring) => number,
  ): Float64Array => {
    const both = allocate(2 * size);
    both.set(whiten(factors[0], size, columnOf(rings, ofMean)));
    both.set(whiten(factors[2], size, columnOf(rings, ofSecond)), size);
    return both;
  };
  const slopeAt = ({ radius }: Ring): number =>
    (swirlAt(core, 1.001 * radius) - swirlAt(core, 0.999 * radius)) / (0.002 * radius);
  const turningAt = ({ radius }: Ring): number => swirlAt(core, radius) / radius;
  const byCentre = stacked(
    (ring) => (sign * (slopeAt(ring) + turningAt(ring))) / 2,
    (ring) => (sign * (slopeAt(ring) - turningAt(ring))) / 2,
  );
  const seen =
    sign < 0
      ? stacked(
          (ring) => ring.across,
          (ring) => ring.offAlong,
        )
      : stacked(
          (ring) => ring.along,
          (ring) => ring.offAcross,
        );
  const equations = NormalEquations.of(
    [
      byCentre,
      stacked(
        () => 1,
        () => 0,
      ),
    ],
    seen,
  );
  equations.addPrior(0, 0, FIRST_FIT_DOUBT * core.coreRadius);
  const step = equations.solve(0);
  const posterior = equations.posterior();
  return (
    step &&
    posterior && {
      centre: step[0],
      flow: step[1],
      centreVariance: posterior.variances[0],
      flowVariance: posterior.variances[1],
    }
  );
}
