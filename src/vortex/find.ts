import type { Field } from "../core/field.ts";
import { type Candidate, findCandidates } from "./candidates.ts";
import { type Fit, fitModel, type Model, roughModel } from "./fit.ts";
import type { Velocity } from "./gamma.ts";
import { angularSpeedAt, type Core, peakSwirl } from "./lamb-oseen.ts";
import { patchAround } from "./patch.ts";
import { cellSize, type Plane, planeOf } from "./plane.ts";

/** In its field's units. Circulation is in the unit of length times the unit of velocity. */
export interface Vortex extends Core {
  /** The flow at its centre, less its own swirl. */
  readonly convection: Velocity;
  /** Standard errors of the fit. Turbulence is not independent noise, so they are lower bounds. */
  readonly uncertainty: Core;
  /** The scatter of a velocity component about the fitted vortex. */
  readonly residual: number;
  /** The share of the fitted disc that had valid vectors. */
  readonly coverage: number;
}

type Found = Fit & { readonly coverage: number };

const MAX_VORTICES = 50;
/** Candidates come strongest first, so after this many failures in a row only turbulence is left. */
const MAX_FAILURES = 8;
/** Candidates with less than this share of the strongest vortex's swirl are its turbulence. */
const MIN_RELATIVE_SWIRL = 0.15;
/** A fit takes the vectors within this many core radii, and within at least `MIN_FIT_CELLS`. */
const FIT_RADII = 4;
const MIN_FIT_CELLS = 5;
const MIN_COVERAGE = 0.2;
const MIN_SWIRL_OVER_RESIDUAL = 4;
const MAX_RELATIVE_UNCERTAINTY = 0.25;

/** Finds the vortices in a frame, strongest first. */
export function findVortices(field: Field): Vortex[] {
  const plane = planeOf(field);
  let found: Found[] = [];
  let failures = 0;
  for (const candidate of findCandidates(plane)) {
    if (failures === MAX_FAILURES || found.length === MAX_VORTICES) break;
    if (found.some((vortex) => explains(vortex, candidate))) continue;
    const fit = fitCandidate(plane, candidate, found);
    const isNew = fit && !found.some((vortex) => overlaps(vortex, fit));
    if (isNew) found.push(fit);
    failures = isNew && isClear(fit) ? 0 : failures + 1;
  }
  // The first ones were fitted before their neighbours were known.
  for (let pass = 0; pass < 2 && found.length > 1; pass++) {
    found.forEach(
      (vortex, index) => (found[index] = refit(plane, vortex, found.toSpliced(index, 1)) ?? vortex),
    );
  }
  found = found.filter(isClear);
  return found
    .map((fit, index) => toVortex(fit, found.toSpliced(index, 1)))
    .sort((a, b) => Math.abs(b.circulation) - Math.abs(a.circulation));
}

function distance(a: { x: number; y: number }, b: { x: number; y: number }): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

function explains(vortex: Found, candidate: Candidate): boolean {
  return (
    distance(vortex, candidate) < vortex.coreRadius ||
    candidate.swirl < MIN_RELATIVE_SWIRL * peakSwirl(vortex)
  );
}

function isClear(fit: Fit): boolean {
  return peakSwirl(fit) >= MIN_SWIRL_OVER_RESIDUAL * fit.residual;
}

function overlaps(a: Core, b: Core): boolean {
  return distance(a, b) < Math.max(a.coreRadius, b.coreRadius);
}

function fitRadius(plane: Plane, coreRadius: number): number {
  return Math.max(FIT_RADII * coreRadius, MIN_FIT_CELLS * cellSize(plane));
}

function fitCandidate(
  plane: Plane,
  { x, y, radius, sense }: Candidate,
  others: readonly Core[],
): Found | undefined {
  const coreRadius = Math.max(radius, 1.5 * cellSize(plane));
  let model = roughModel(
    patchAround(plane, { x, y }, fitRadius(plane, coreRadius), others),
    x,
    y,
    coreRadius,
  );
  if (Math.sign(model.circulation) !== sense) return undefined;

  // The disc follows the fit until the two agree.
  for (let round = 0; round < 4; round++) {
    const fit = refit(plane, model, others);
    if (
      !fit ||
      (Math.abs(Math.log(fit.coreRadius / model.coreRadius)) < 0.15 && overlaps(fit, model))
    )
      return fit;
    model = fit;
  }
  return undefined;
}

function refit(plane: Plane, start: Model, others: readonly Core[]): Found | undefined {
  const patch = patchAround(plane, start, fitRadius(plane, start.coreRadius), others);
  const fit = patch.coverage >= MIN_COVERAGE ? fitModel(patch, start) : undefined;
  return fit && isPlausible(plane, fit) ? { ...fit, coverage: patch.coverage } : undefined;
}

/** Asks less of the swirl than the final test, since an unknown neighbour still adds to the residual. */
function isPlausible(plane: Plane, fit: Fit): boolean {
  const width = (plane.nx - 1) * plane.dx;
  const height = (plane.ny - 1) * plane.dy;
  const isInView =
    Math.abs(fit.x - plane.x0 - width / 2) <= width / 2 &&
    Math.abs(fit.y - plane.y0 - height / 2) <= height / 2;
  return (
    isInView &&
    fit.coreRadius >= 0.5 * cellSize(plane) &&
    fit.coreRadius <= 0.5 * Math.min(width, height) &&
    peakSwirl(fit) >= 0.7 * MIN_SWIRL_OVER_RESIDUAL * fit.residual &&
    fit.uncertainty.circulation <= MAX_RELATIVE_UNCERTAINTY * Math.abs(fit.circulation)
  );
}

function toVortex(fit: Found, others: readonly Core[]): Vortex {
  const { x, y, circulation, coreRadius, uncertainty, residual, coverage } = fit;
  let { u, v } = fit;
  for (const other of others) {
    const angularSpeed = angularSpeedAt(other, x, y);
    u -= angularSpeed * (y - other.y);
    v += angularSpeed * (x - other.x);
  }
  return { x, y, circulation, coreRadius, convection: { u, v }, uncertainty, residual, coverage };
}
