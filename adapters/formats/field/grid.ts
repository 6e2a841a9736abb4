import { InputError } from "../../../src/core/errors.ts";
import { type Field, spacingOf } from "../../../src/core/field.ts";
import { conversionFactor, UNKNOWN_UNIT } from "../../../src/core/units.ts";
import { figure, plural } from "../../../src/core/words.ts";

export interface Quantity {
  readonly unit: string;
  readonly numbers: Float64Array;
}

/** Vectors as a file lists them: in any order, and in the file's units. */
export interface Vectors {
  readonly x: Quantity;
  readonly y: Quantity;
  readonly u: Quantity;
  readonly v: Quantity;
  readonly w?: Quantity;
  /** Whether the file calls the vector of that row valid. */
  readonly isValid: (row: number) => boolean;
  /** The file's own time in seconds, or NaN. */
  readonly time: number;
}

export const MAX_VECTORS = 4_000_000;
/** Exporters write a huge number, such as 9.99e9, where they have no vector. */
const PLACEHOLDER = 1e9;
/** How far, in spacings, a rounded coordinate may be from its grid line. */
const GRID_TOLERANCE = 0.15;

/** Builds the grid from the coordinates, never from the order of the rows. */
export function assembleField(vectors: Vectors, file: string): Field {
  const rows = vectors.x.numbers.length;
  if (rows > MAX_VECTORS)
    throw new InputError(`it has more than ${plural(MAX_VECTORS, "vector")}.`);
  const x = findAxis(vectors.x.numbers, "x");
  const y = findAxis(vectors.y.numbers, "y");
  if (x.length * y.length !== rows) {
    throw new InputError(
      `its ${plural(rows, "vector")} do not fill a grid of ${x.length} × ${y.length}. It may be cut off.`,
    );
  }

  const components = [vectors.u, vectors.v, ...(vectors.w ? [vectors.w] : [])];
  const velocity = components.map(({ unit }) => inSi(unit, "m/s"));
  const gridded = components.map(() => new Float64Array(rows).fill(NaN));
  const isTaken = new Uint8Array(rows);
  for (let row = 0; row < rows; row++) {
    const index =
      indexOn(y, vectors.y.numbers[row]) * x.length + indexOn(x, vectors.x.numbers[row]);
    if (isTaken[index]) {
      throw new InputError(
        `it has two vectors at x = ${figure(vectors.x.numbers[row])}, y = ${figure(vectors.y.numbers[row])}.`,
      );
    }
    isTaken[index] = 1;
    const isNumeric =
      Math.abs(vectors.u.numbers[row]) < PLACEHOLDER &&
      Math.abs(vectors.v.numbers[row]) < PLACEHOLDER;
    if (!isNumeric || !vectors.isValid(row)) continue;
    for (let axis = 0; axis < components.length; axis++) {
      gridded[axis][index] = components[axis].numbers[row] * velocity[axis].factor;
    }
  }

  const length = [inSi(vectors.x.unit, "m"), inSi(vectors.y.unit, "m")];
  return {
    kind: "field",
    time: vectors.time,
    file,
    x: x.map((value) => value * length[0].factor),
    y: y.map((value) => value * length[1].factor),
    u: gridded[0],
    v: gridded[1],
    ...(vectors.w && { w: gridded[2] }),
    lengthUnit: commonUnit(length, "x and y"),
    velocityUnit: commonUnit(velocity, "u and v"),
  };
}

interface Scale {
  readonly unit: string;
  readonly factor: number;
}

function inSi(unit: string, siUnit: string): Scale {
  if (unit === "-") return { unit: UNKNOWN_UNIT, factor: 1 };
  const factor = conversionFactor(unit, siUnit);
  return factor
    ? { unit: siUnit, factor }
    : { unit: unit.replace(/^(pixels?|pix|px)\b/i, "px"), factor: 1 };
}

function commonUnit([first, second]: readonly Scale[], names: string): string {
  if (first.unit === second.unit) return first.unit;
  throw new InputError(`${names} are in different units: ${first.unit} and ${second.unit}.`);
}

function indexOn(axis: Float64Array, coordinate: number): number {
  return Math.round((coordinate - axis[0]) / spacingOf(axis));
}

function findAxis(coordinates: Float64Array, name: string): Float64Array {
  const distinct = Float64Array.from(new Set(coordinates)).sort();
  if (!distinct.every(Number.isFinite)) throw new InputError(`a vector has no ${name} coordinate.`);
  if (distinct.length < 2)
    throw new InputError(`all its vectors have the same ${name}, so it is not an x–y plane.`);

  const widestStep = distinct.reduce(
    (widest, value, index) => Math.max(widest, index && value - distinct[index - 1]),
    0,
  );
  const axis = distinct.filter(
    (value, index) => index === 0 || value - distinct[index - 1] > GRID_TOLERANCE * widestStep,
  );
  const spacing = spacingOf(axis);
  const isOnGrid = (value: number): boolean => {
    const index = indexOn(axis, value);
    return (
      index < axis.length && Math.abs(value - axis[0] - index * spacing) <= GRID_TOLERANCE * spacing
    );
  };
  if (!distinct.every(isOnGrid))
    throw new InputError(
      `its ${name} coordinates are not evenly spaced, so it is not a regular grid.`,
    );
  return axis;
}
