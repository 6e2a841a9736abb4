import { InputError } from "../../../src/core/errors.ts";
import type { Tracks } from "../../../src/core/tracks.ts";
import { UNKNOWN_UNIT } from "../../../src/core/units.ts";
import { plural } from "../../../src/core/words.ts";
import { MAX_VECTORS } from "../field/grid.ts";
import { everyNth } from "../text/scan.ts";
import { tracksOf } from "./columns.ts";

// What VTK's two formats share. Neither states units.

export interface VtkArray {
  readonly name: string;
  readonly components: number;
  readonly values: Float64Array;
}

type Read = (view: DataView, at: number, isLittle: boolean) => number;
const TYPES: readonly (readonly [RegExp, number, Read])[] = [
  [/^(float|float32)$/i, 4, (view, at, isLittle) => view.getFloat32(at, isLittle)],
  [/^(double|float64)$/i, 8, (view, at, isLittle) => view.getFloat64(at, isLittle)],
  [/^(u|unsigned_)?int(32)?$/i, 4, (view, at, isLittle) => view.getInt32(at, isLittle)],
  [/^(u|unsigned_)?(char|int8)$/i, 1, (view, at) => view.getUint8(at)],
];

/** The size of a type of number, and what reads that many of them. */
export function numberType(name: string): {
  size: number;
  read: (bytes: Uint8Array, count: number, isLittle: boolean) => Float64Array;
} {
  const [, size, read] = TYPES.find(([pattern]) => pattern.test(name)) ?? [];
  if (!size || !read)
    throw new InputError(`it has numbers of the type ${name.slice(0, 40)}, which is not read.`);
  return {
    size,
    read(bytes, count, isLittle) {
      if (bytes.length < count * size) throw new InputError("it is a VTK file that is cut off.");
      const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
      return new Float64Array(count).map((_, index) => read(view, size * index, isLittle));
    },
  };
}

export function pointCount(sizes: readonly number[]): number {
  const count = sizes.reduce((product, size) => product * size, 1);
  if (
    sizes.length === 3 &&
    sizes.every((size) => Number.isInteger(size) && size > 0) &&
    count <= MAX_VECTORS
  )
    return count;
  throw new InputError(
    `it declares ${sizes.slice(0, 3).join(" × ")} points. A volume has three sizes, and at most ${plural(MAX_VECTORS, "point")}.`,
  );
}

/** x, y and z of each point of a grid, x varying fastest. Values of cells lie between the `axes`' lines. */
export function gridPoints(axes: readonly Float64Array[], isOfCells: boolean): Float64Array[] {
  const own = axes.map((axis) =>
    isOfCells && axis.length > 1
      ? axis.subarray(1).map((end, index) => (end + axis[index]) / 2)
      : axis,
  );
  const [nx, ny] = own.map(({ length }) => length);
  const count = pointCount(own.map(({ length }) => length));
  return [1, nx, nx * ny].map((stride, axis) =>
    new Float64Array(count).map(
      (_, index) => own[axis][Math.floor(index / stride) % own[axis].length],
    ),
  );
}

export function evenAxes(
  sizes: readonly number[],
  origin: readonly number[],
  spacing: readonly number[],
): Float64Array[] {
  pointCount(sizes);
  return sizes.map((size, axis) =>
    new Float64Array(size).map((_, index) => origin[axis] + index * spacing[axis]),
  );
}

/** The velocity is the vector that is named like one, or else the only vector, or else three scalars. */
export function vtkTracks(
  places: readonly Float64Array[],
  arrays: readonly VtkArray[],
  file: string,
): Tracks {
  const count = places[0].length;
  const fitting = arrays.filter(({ components, values }) => values.length === components * count);
  const vectors = fitting.filter(({ components }) => components === 3);
  const velocity =
    vectors.find(({ name }) => /^(u|v|umean|uavg|u_?avg)$|^(mean[ _]?)?vel/i.test(name)) ??
    (vectors.length === 1 && !/^vort/i.test(vectors[0].name) ? vectors[0] : undefined);
  const columns = [
    ...places.map((numbers, axis) => ({ name: "xyz"[axis], numbers })),
    ...(velocity
      ? [0, 1, 2].map((axis) => ({
          name: `U${"xyz"[axis]}`,
          numbers: everyNth(velocity.values, axis, 3, count),
        }))
      : []),
    ...fitting
      .filter((array) => array !== velocity)
      .map(({ name, components, values }) => ({
        name: components === 1 ? name : `${name} (vector)`,
        numbers: values,
      })),
  ];
  return tracksOf(
    columns.map((column) => ({ ...column, unit: UNKNOWN_UNIT })),
    file,
    NaN,
  );
}
