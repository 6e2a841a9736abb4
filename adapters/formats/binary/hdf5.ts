import { InputError } from "../../../src/core/errors.ts";
import type { NumberArray } from "./numbers.ts";

/** What MATLAB 7.3 and NetCDF-4 need of the HDF5 file that holds them. Paths start with `/`. */
export interface Hdf5 {
  describe(path: string): Hdf5Node;
  /** A dataset's numbers from and to these indices. */
  slice(path: string, ranges: readonly (readonly [number, number])[]): Float64Array;
  /** The paths that a dataset of references points to. */
  targets(path: string): string[];
}

export interface Hdf5Node {
  /** `other` is a dataset of texts or of compounds, or a link out of the file. */
  readonly kind: "group" | "numbers" | "references" | "other";
  readonly attributes: ReadonlyMap<string, string | number>;
  readonly children: readonly string[];
  readonly shape: readonly number[];
  /** The path of each axis's scale, where it has one. */
  readonly scales: readonly (string | undefined)[];
}

export const HDF5_MAGIC = "\x89HDF\r\n\x1a\n";

export function datasetArray(file: Hdf5, path: string, shape: readonly number[]): NumberArray {
  return {
    shape,
    line: (start, axis, count) =>
      file.slice(
        path,
        start.map((index, own) => [index, index + (own === axis ? count : 1)]),
      ),
  };
}

const MAX = { depth: 16, parts: 20_000 };

/** Makes a guard for a walk through nested parts, which may link back to themselves. */
export function walkGuard(): (depth: number) => void {
  let parts = 0;
  return (depth) => {
    if (depth > MAX.depth || ++parts > MAX.parts)
      throw new InputError(
        `its parts link in a circle, or it has more than ${MAX.depth} levels or ${MAX.parts} of them.`,
      );
  };
}
