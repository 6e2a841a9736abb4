/**
 * A velocity plane at one time, on an evenly spaced, right-handed grid. The vector at `x[i]`,
 * `y[j]` has index `j * x.length + i`. An invalid vector is NaN in every component.
 */
export interface Field {
  readonly kind: "field";
  /** Seconds since the run's start. Read from a lone file, it is the file's own time or NaN. */
  readonly time: number;
  /** The name of the file that it came from. */
  readonly file: string;
  /** Ascending. */
  readonly x: Float64Array;
  /** Ascending. */
  readonly y: Float64Array;
  readonly u: Float64Array;
  readonly v: Float64Array;
  /** The component out of the plane, where it was measured. */
  readonly w?: Float64Array;
  /** `m` if the file states a physical unit; otherwise `px` or `unknown`. */
  readonly lengthUnit: string;
  /** `m/s` if the file states a physical unit; otherwise the file's own, or `unknown`. */
  readonly velocityUnit: string;
}

export function spacingOf(axis: Float64Array): number {
  return (axis[axis.length - 1] - axis[0]) / (axis.length - 1);
}

export function countValid({ u }: Pick<Field, "u">): number {
  let count = 0;
  for (let index = u.length; index-- > 0;) if (!Number.isNaN(u[index])) count++;
  return count;
}
