import { NetCDFReader } from "netcdfjs";
import { causeOf, InputError } from "../../../src/core/errors.ts";
import { UNKNOWN_UNIT } from "../../../src/core/units.ts";
import { plural, quote } from "../../../src/core/words.ts";
import { everyNth } from "../text/scan.ts";
import { gridCoordinates, MAX_VECTORS, type Quantity, type Vectors } from "./grid.ts";

interface Variable {
  readonly name: string;
  /** The sizes of its dimensions, the fastest last, less those of one. */
  readonly sizes: readonly number[];
  readonly dimensions: readonly string[];
  readonly attribute: (name: string) => unknown;
  readonly read: () => Float64Array;
}

const READERS = new Map<string, [bytes: number, read: (view: DataView, at: number) => number]>([
  ["short", [2, (view, at) => view.getInt16(at)]],
  ["int", [4, (view, at) => view.getInt32(at)]],
  ["float", [4, (view, at) => view.getFloat32(at)]],
  ["double", [8, (view, at) => view.getFloat64(at)]],
]);

export function isNetCdf(bytes: Uint8Array): boolean {
  return (
    String.fromCharCode(...bytes.subarray(0, 3)) === "CDF" && (bytes[3] === 1 || bytes[3] === 2)
  );
}

/** One plane of NetCDF-3: PIVview's, or one with a variable for each component. */
export function parseNetCdf(bytes: Uint8Array): Vectors {
  const variables = variablesIn(bytes);
  const named = (...patterns: RegExp[]): Variable | undefined =>
    patterns.flatMap((pattern) => variables.filter(({ name }) => pattern.test(name))).at(0);
  const packed = named(/^velocity$/, /^piv_data$/);
  const [u, v, w] = ["xu", "yv", "zw"].map(([axis, letter]) =>
    named(new RegExp(`^(${letter}|[uv]${axis}|velocity_?${axis})$`, "i")),
  );
  const common = { time: NaN, isValid: () => true, isCounted: true };
  if (packed?.attribute("coord_min")) return { ...common, ...fromPivView(packed) };
  if (!u || !v) {
    const names = quote(variables.map(({ name }) => name).join(", "));
    throw new InputError(
      `it is a NetCDF file whose variables (${names}) do not include a velocity field.`,
    );
  }
  if (u.sizes.length !== 2 || String(v.sizes) !== String(u.sizes))
    throw new InputError(
      `its velocities have the shape ${u.sizes.join(" × ")}; only single planes are read.`,
    );

  // Without a variable of coordinates, a dimension is counted in cells.
  const [slow, fast] = u.dimensions.map((dimension, axis): Quantity => {
    const own = variables.find(({ name, sizes }) => name === dimension && sizes.length === 1);
    return own
      ? quantityOf(own)
      : { unit: UNKNOWN_UNIT, numbers: new Float64Array(u.sizes[axis]).map((_, index) => index) };
  });
  const [across, up] = gridCoordinates(
    u.sizes[1],
    u.sizes[0],
    (i) => fast.numbers[i],
    (j) => slow.numbers[j],
  );
  const axes = [
    { unit: fast.unit, numbers: across },
    { unit: slow.unit, numbers: up },
  ];
  const [x, y] = /(^|_)x$/i.test(u.dimensions[0]) ? axes.reverse() : axes;
  const hasW = String(w?.sizes) === String(u.sizes);
  return {
    ...common,
    x,
    y,
    u: quantityOf(u),
    v: quantityOf(v),
    w: w && hasW ? quantityOf(w) : undefined,
  };
}

/** PIVview packs the components together, and states only the first and last coordinates. */
function fromPivView(velocity: Variable): Pick<Vectors, "x" | "y" | "u" | "v" | "w"> {
  const [least, most] = ["coord_min", "coord_max"].map((name) =>
    [velocity.attribute(name)].flat().map(Number),
  );
  if (velocity.sizes.length !== 3 || velocity.sizes[2] > 3)
    throw new InputError(
      `its velocities have the shape ${velocity.sizes.join(" × ")}; only single planes are read.`,
    );
  const [ny, nx, components] = velocity.sizes;
  const between = (axis: number, cells: number) => (index: number) =>
    least[axis] + (index * (most[axis] - least[axis])) / (cells - 1);
  const [x, y] = gridCoordinates(nx, ny, between(0, nx), between(1, ny)).map((numbers) => ({
    numbers,
    unit: textOf(velocity, "coord_units"),
  }));
  const { unit, numbers } = quantityOf(velocity);
  const component = (index: number): Quantity => ({
    unit,
    numbers: everyNth(numbers, index, components, nx * ny),
  });
  return { x, y, u: component(0), v: component(1), w: components > 2 ? component(2) : undefined };
}

function textOf(variable: Variable, attribute: string): string {
  const text = variable.attribute(attribute);
  return typeof text === "string" && text !== ""
    ? text.replace(/^(c?m|mm) s-1$/, "$1/s")
    : UNKNOWN_UNIT;
}

function quantityOf(variable: Variable): Quantity {
  const [fill, factor = 1, offset = 0] = ["_FillValue", "scale_factor", "add_offset"].map(
    (name) => {
      const value = variable.attribute(name);
      return typeof value === "number" ? value : undefined;
    },
  );
  return {
    unit: textOf(variable, "units"),
    numbers: variable.read().map((value) => (value === fill ? NaN : value * factor + offset)),
  };
}

/** The library reads the header. The values are read here, where their size can be checked first. */
function variablesIn(bytes: Uint8Array): Variable[] {
  try {
    const { variables, dimensions, recordDimension } = new NetCDFReader(bytes);
    return variables.map(({ name, type, offset, attributes, dimensions: indices }) => {
      const own = indices.map((index) => ({
        ...dimensions[index],
        size: dimensions[index].size || recordDimension.length,
      }));
      const long = own.filter(({ size }) => size !== 1);
      const count = long.reduce((product, { size }) => product * size, 1);
      return {
        name,
        sizes: long.map(({ size }) => size),
        dimensions: long.map((dimension) => dimension.name),
        attribute: (wanted) =>
          (attributes as { name: string; value: unknown }[]).find((each) => each.name === wanted)
            ?.value,
        read() {
          if (long.some((dimension) => dimension.name === recordDimension.name))
            throw new InputError(
              `${quote(name)} has ${plural(recordDimension.length, "record")}; only single planes are read.`,
            );
          return readValues(bytes, type, offset, count);
        },
      };
    });
  } catch (error) {
    throw new InputError(
      `it is a NetCDF file whose header is damaged or cut off: ${causeOf(error)}.`,
    );
  }
}

function readValues(bytes: Uint8Array, type: string, offset: number, count: number): Float64Array {
  const [size, read] = READERS.get(type) ?? [];
  if (!size || !read) throw new InputError(`its velocities are of the type ${type}.`);
  if (count > 3 * MAX_VECTORS)
    throw new InputError(`it has more than ${plural(MAX_VECTORS, "vector")}.`);
  if (offset + size * count > bytes.length)
    throw new InputError("it is a NetCDF file that is cut off.");
  const view = new DataView(bytes.buffer, bytes.byteOffset + offset);
  return new Float64Array(count).map((_, index) => read(view, size * index));
}
