import { InputError } from "../../core/errors.ts";
import { figure, plural } from "../../core/words.ts";
import { dot } from "../../numerics/cholesky.ts";
import { convexHull, type Point } from "../../numerics/hull.ts";
import { NormalEquations } from "../../numerics/least-squares.ts";
import {
  coefficientsOf,
  normalised,
  type Pressures,
  type ProbeCalibration,
  type ProbeFlow,
  termCount,
  termsOf,
} from "./calibration.ts";
import { supportedDegree } from "./coverage.ts";

export interface GridPoint extends ProbeFlow, Pressures {
  /** The vendor set it aside to test with. */
  readonly isTest: boolean;
  /** In its file. */
  readonly line: number;
}

/** RMS errors on points that were left out of the fit: in degrees, and as a share of the dynamic pressure. */
export interface Validation {
  readonly points: number;
  readonly attackRms: number;
  readonly sideslipRms: number;
  readonly pressureRms: number;
}

export interface ProbeFit extends ProbeCalibration {
  readonly validation: Validation & { readonly by: "test points" | "cross-validation" };
  readonly degrees: readonly (Validation & { readonly degree: number })[];
}

export const MAX_DEGREE = 11;
const FOLDS = 10;
const MIN_DIRECTIONS = 16;
const MIN_SPAN_DEGREES = 2;
/** A lower degree is taken if its error is within this factor of the best. */
const NEARLY_BEST = 1.05;
/** A worse fit is no calibration: as shares of the angles' span, and of the dynamic pressure. */
const WORST_ERROR = { angles: 0.03, pressure: 0.1 };

interface Row {
  readonly point: GridPoint;
  readonly terms: Float64Array;
  /** Attack, sideslip, and the dynamic pressure over the scale. */
  readonly targets: readonly number[];
  /** Points of one direction, as at several airspeeds, are left out together. */
  readonly fold: number;
}

/** Without a `degree`, it takes the one that does best on points left out. */
export function fitProbe(grid: readonly GridPoint[], degree?: number): ProbeFit {
  const points = grid.filter(({ isTest }) => !isTest);
  const angles = new Map(
    points.map((point): [string, Point] => [directionOf(point), [point.attack, point.sideslip]]),
  );
  const directions = [...angles.keys()];
  const angleHull = convexHull(points.map(({ attack, sideslip }) => [attack, sideslip]));
  const span = checkGrid(points, directions.length, angleHull);
  const highest = supportedDegree([...angles.values()], angleHull, MAX_DEGREE);
  if (highest < 2)
    throw new InputError(
      "its directions leave parts of their outline empty, as one sweep of each angle does, or one ring. Add points between them, where both angles are off zero.",
    );
  const coefficients = points.map((point) => coefficientsOf(point).coefficients);
  const spans = [0, 1].map((axis) => spanOf(coefficients.map((pair) => pair[axis])));
  // The golden ratio's multiples scatter the folds over a grid of any width.
  const folds = new Map(
    directions.map((direction, index) => [
      direction,
      Math.floor(FOLDS * ((index * 0.6180339887) % 1)),
    ]),
  );
  function rowOf(point: GridPoint): Row {
    const { scale, coefficients: own } = coefficientsOf(point);
    const targets = [point.attack, point.sideslip, point.dynamicPressure / scale];
    return {
      point,
      terms: termsOf(normalised(own, spans), MAX_DEGREE),
      targets,
      fold: folds.get(directionOf(point)) ?? NaN,
    };
  }
  const rows = points.map(rowOf);
  const tests = grid.filter(({ isTest }) => isTest).map(rowOf);
  const solvers = Array.from({ length: FOLDS }, (_, fold) =>
    solverFor(rows.filter((row) => row.fold !== fold)),
  );
  const degrees = Array.from({ length: highest }, (_, index) => index + 1)
    .filter((own) => (degree ?? own) === own && termCount(own) <= 0.75 * directions.length)
    .map((own) => {
      const weights = solvers.map((solve) => solve(own));
      return { degree: own, ...validate(rows, (row) => weights[row.fold]) };
    });
  if (degrees.length === 0)
    throw new InputError(
      `its ${directions.length} directions are too few, or too unevenly spread, for degree ${degree}.`,
    );

  const errors = degrees.map(
    ({ attackRms, sideslipRms }) =>
      Math.hypot(attackRms, sideslipRms) || (attackRms === 0 ? 0 : Infinity),
  );
  const least = Math.min(...errors);
  const { degree: chosen, ...crossValidated } =
    degrees[errors.findIndex((error) => error <= NEARLY_BEST * least)];
  function worstIn(...targets: number[]): string {
    const own = solvers.map((solve) => solve(chosen));
    const misses = rows.map(
      (row) => Math.hypot(...targets.map((target) => errorOf(row, own[row.fold], target))) || 0,
    );
    return placeOf(rows[misses.indexOf(misses.reduce((a, b) => Math.max(a, b)))].point);
  }
  if (!(least < WORST_ERROR.angles * span))
    throw new InputError(
      `its pressures do not tell its angles: points left out are missed by ${figure(least, 2)}°, and most ${worstIn(0, 1)}. Look for a blocked or leaking port, a wrong column, or angles at which the flow separates.`,
    );
  if (!(crossValidated.pressureRms < WORST_ERROR.pressure))
    throw new InputError(
      `its pressures do not tell its dynamic pressure: points left out are missed by ${figure(100 * crossValidated.pressureRms, 2)} %, and most ${worstIn(2)}.`,
    );
  const weights = solverFor(rows)(chosen);
  const [attack, sideslip, pressure] = weights.map((own) => [...own]);
  return {
    degree: chosen,
    spans,
    attack,
    sideslip,
    pressure,
    angleHull,
    degrees,
    coefficientHull: convexHull(coefficients.map((pair) => normalised(pair, spans))),
    validation:
      tests.length > 0
        ? { ...validate(tests, () => weights), by: "test points" }
        : { ...crossValidated, by: "cross-validation" },
  };
}

function directionOf({ attack, sideslip }: GridPoint): string {
  return `${Math.round(4 * attack)} ${Math.round(4 * sideslip)}`;
}

function placeOf({ line, attack, sideslip }: GridPoint): string {
  return `in line ${line}, at an attack of ${figure(attack)}° and a sideslip of ${figure(sideslip)}°`;
}

function spanOf(values: readonly number[]): Point {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** Returns the narrower span of the angles. */
function checkGrid(
  points: readonly GridPoint[],
  directions: number,
  hull: readonly Point[],
): number {
  if (points.length === 0) throw new InputError("it has no complete row.");
  const spans = (["attack", "sideslip"] as const).map((name) => {
    const [least, most] = spanOf(points.map((point) => point[name]));
    if (most - least >= MIN_SPAN_DEGREES) return most - least;
    throw new InputError(
      `its ${name} spans only ${figure(most - least, 2)}°. Both angles have to vary, and are taken as degrees unless their unit says otherwise, as in "${name} [rad]".`,
    );
  });
  if (directions < MIN_DIRECTIONS)
    throw new InputError(
      `it has ${plural(directions, "direction")}, and a calibration takes at least ${MIN_DIRECTIONS}.`,
    );
  const area = hull.reduce(
    (sum, [x, y], index) =>
      sum + (x * hull[(index + 1) % hull.length][1] - y * hull[(index + 1) % hull.length][0]) / 2,
    0,
  );
  if (area < 0.1 * spans[0] * spans[1])
    throw new InputError("its angles lie along one line. They have to cover an area.");
  const still = points.find(
    (point) => !(coefficientsOf(point).scale > 0 && point.dynamicPressure > 0),
  );
  if (still)
    throw new InputError(
      `${placeOf(still)}, it shows no flow onto the centre port. Leave out rows with the tunnel off, and check which column is the centre.`,
    );
  return Math.min(...spans);
}

/** The terms of a lower degree come first, so one set of sums serves every degree. The weights are NaN if they are not determined. */
function solverFor(rows: readonly Row[]): (degree: number) => Float64Array[] {
  const size = termCount(MAX_DEGREE);
  const columns = Array.from({ length: size }, (_, term) =>
    Float64Array.from(rows, ({ terms }) => terms[term]),
  );
  const targets = [0, 1, 2].map((target) => Float64Array.from(rows, (row) => row.targets[target]));
  const { matrix } = NormalEquations.of(columns, targets[0]);
  return (degree) =>
    targets.map((values) => {
      const equations = new NormalEquations(termCount(degree));
      for (let row = 0; row < equations.size; row++) {
        equations.matrix.set(
          matrix.subarray(row * size, row * size + row + 1),
          row * equations.size,
        );
        equations.vector[row] = dot(columns[row], values);
      }
      return equations.solve(1e-13) ?? equations.vector.fill(NaN);
    });
}

function errorOf(
  { terms, targets }: Row,
  weights: readonly Float64Array[],
  target: number,
): number {
  return (dot(weights[target], terms) - targets[target]) / (target === 2 ? targets[target] : 1);
}

function validate(
  rows: readonly Row[],
  weightsFor: (row: Row) => readonly Float64Array[],
): Validation {
  const [attackRms, sideslipRms, pressureRms] = [0, 1, 2].map((target) => {
    const errors = rows.map((row) => errorOf(row, weightsFor(row), target));
    return Math.sqrt(errors.reduce((sum, error) => sum + error * error, 0) / rows.length);
  });
  return { points: rows.length, attackRms, sideslipRms, pressureRms };
}
