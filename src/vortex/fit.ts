import { NormalEquations } from "../numerics/least-squares.ts";
import { medianInPlace } from "../numerics/median.ts";
import type { Velocity } from "./gamma.ts";
import { angularSpeedAt, type Core, LAMB_OSEEN_CONSTANT, peakSwirl } from "./lamb-oseen.ts";
import type { Patch } from "./patch.ts";

/** A Lamb–Oseen vortex in a flow of velocity (`u`, `v`) at its centre, sheared as a wake's edge is. */
export interface Model extends Core, Velocity {
  /** ∂u/∂y, ∂v/∂x, and ∂u/∂x = −∂v/∂y. */
  readonly shearU: number;
  readonly shearV: number;
  readonly stretch: number;
}

export interface Fit extends Model {
  /** The scatter of a velocity component about the model, as a robust standard deviation. */
  readonly residual: number;
  /** Standard errors, if the residuals were independent. */
  readonly uncertainty: Core;
}

/** Data less model, for each vector of a patch. */
interface Residuals {
  readonly u: Float64Array;
  readonly v: Float64Array;
  readonly squared: Float64Array;
}

const PARAMETERS = 9;
const MAX_STEPS = 25;
/** Cauchy's loss: a vector this many standard deviations off has half the weight. */
const HALF_WEIGHT = 2.5;
/** The median of u² + v² for two normal components of variance one. */
const MEDIAN_SQUARED_ERROR = 2 * Math.LN2;

/** A start for the fit: the median flow, and the median circulation that a core of this size needs. */
export function roughModel(patch: Patch, x: number, y: number, coreRadius: number): Model {
  const u = medianInPlace(Float64Array.from(patch.u));
  const v = medianInPlace(Float64Array.from(patch.v));
  const unitCore = { x, y, coreRadius, circulation: 1 };
  const circulations = Float64Array.from(patch.x, (_, index) => {
    const rx = patch.x[index] - x;
    const ry = patch.y[index] - y;
    const moment = rx * (patch.v[index] - v) - ry * (patch.u[index] - u);
    return (
      moment / ((rx * rx + ry * ry) * angularSpeedAt(unitCore, patch.x[index], patch.y[index])) || 0
    );
  });
  return {
    x,
    y,
    coreRadius,
    circulation: medianInPlace(circulations),
    u,
    v,
    shearU: 0,
    shearV: 0,
    stretch: 0,
  };
}

/** Fits the model by reweighted Levenberg–Marquardt steps, so that wrong vectors count for little. */
export function fitModel(patch: Patch, start: Model): Fit | undefined {
  if (patch.x.length < 2 * PARAMETERS) return undefined;
  let model = start;
  let errors = residualsOf(patch, model);
  for (let step = 0, damping = 1e-3; ; step++) {
    const residual = Math.sqrt(medianInPlace(errors.squared.slice()) / MEDIAN_SQUARED_ERROR);
    const softness = (HALF_WEIGHT * Math.max(residual, 1e-6 * peakSwirl(model))) ** 2;
    const equations = linearise(patch, model, errors, softness);
    const change = equations.solve(damping);
    if (!change) return undefined;
    if (step === MAX_STEPS || isNegligible(change, model))
      return withQuality(model, residual, equations);

    const trial = moved(model, change);
    const trialErrors = residualsOf(patch, trial);
    const isBetter = loss(trialErrors, softness) < loss(errors, softness);
    if (isBetter) [model, errors] = [trial, trialErrors];
    damping *= isBetter ? 0.2 : 10;
  }
}

function residualsOf({ x, y, u, v }: Patch, model: Model): Residuals {
  const residuals = {
    u: new Float64Array(x.length),
    v: new Float64Array(x.length),
    squared: new Float64Array(x.length),
  };
  for (let index = 0; index < x.length; index++) {
    const rx = x[index] - model.x;
    const ry = y[index] - model.y;
    const angularSpeed = angularSpeedAt(model, x[index], y[index]);
    residuals.u[index] =
      u[index] - (model.u + (model.shearU - angularSpeed) * ry + model.stretch * rx);
    residuals.v[index] =
      v[index] - (model.v + (model.shearV + angularSpeed) * rx - model.stretch * ry);
    residuals.squared[index] = residuals.u[index] ** 2 + residuals.v[index] ** 2;
  }
  return residuals;
}

function loss({ squared }: Residuals, softness: number): number {
  let sum = 0;
  for (const error of squared) sum += Math.log1p(error / softness);
  return sum;
}

/** The parameters are x, y, the logarithms of circulation and core radius, then the background's. */
function linearise(
  { x, y }: Patch,
  model: Model,
  errors: Residuals,
  softness: number,
): NormalEquations {
  const equations = new NormalEquations(PARAMETERS);
  const ofU = Float64Array.of(0, 0, 0, 0, 1, 0, 0, 0, 0);
  const ofV = Float64Array.of(0, 0, 0, 0, 0, 1, 0, 0, 0);
  const sharpness = LAMB_OSEEN_CONSTANT / model.coreRadius ** 2;
  for (let index = 0; index < x.length; index++) {
    const rx = x[index] - model.x;
    const ry = y[index] - model.y;
    const radiusSquared = Math.max(rx * rx + ry * ry, 1e-6 / sharpness);
    const angularSpeed = angularSpeedAt(model, x[index], y[index]);
    const halfVorticity =
      (model.circulation / (2 * Math.PI)) * sharpness * Math.exp(-sharpness * radiusSquared);
    const slope = (2 * (halfVorticity - angularSpeed)) / radiusSquared;
    ofU[0] = slope * rx * ry - model.stretch;
    ofU[1] = slope * ry * ry + angularSpeed - model.shearU;
    ofU[2] = -angularSpeed * ry;
    ofU[3] = 2 * halfVorticity * ry;
    ofV[0] = -slope * rx * rx - angularSpeed - model.shearV;
    ofV[1] = -slope * rx * ry + model.stretch;
    ofV[2] = angularSpeed * rx;
    ofV[3] = -2 * halfVorticity * rx;
    ofU[6] = ry;
    ofV[7] = rx;
    ofU[8] = rx;
    ofV[8] = -ry;
    const weight = 1 / (1 + errors.squared[index] / softness);
    equations.add(ofU, errors.u[index], weight);
    equations.add(ofV, errors.v[index], weight);
  }
  return equations;
}

/** A step never changes the vortex's sense, nor its size or strength by more than a factor e. */
function moved(
  model: Model,
  [x, y, circulation, coreRadius, u, v, shearU, shearV, stretch]: readonly number[],
): Model {
  const factor = (logarithm: number): number => Math.exp(Math.max(-1, Math.min(1, logarithm)));
  return {
    x: model.x + x,
    y: model.y + y,
    coreRadius: model.coreRadius * factor(coreRadius),
    circulation: model.circulation * factor(circulation),
    u: model.u + u,
    v: model.v + v,
    shearU: model.shearU + shearU,
    shearV: model.shearV + shearV,
    stretch: model.stretch + stretch,
  };
}

/** Compares each part of a step with the vortex's own size, strength or swirl. */
function isNegligible(change: readonly number[], model: Model): boolean {
  const { coreRadius } = model;
  const swirl = peakSwirl(model);
  const rate = swirl / coreRadius;
  const scales = [coreRadius, coreRadius, 1, 1, swirl, swirl, rate, rate, rate];
  return Math.hypot(...change.map((part, index) => part / scales[index])) < 3e-3;
}

function withQuality(model: Model, residual: number, equations: NormalEquations): Fit | undefined {
  const errors = equations.variances()?.map((variance) => residual * Math.sqrt(variance));
  if (!errors) return undefined;
  const [x, y, circulation, coreRadius] = errors;
  const uncertainty = {
    x,
    y,
    circulation: circulation * Math.abs(model.circulation),
    coreRadius: coreRadius * model.coreRadius,
  };
  return { ...model, residual, uncertainty };
}
