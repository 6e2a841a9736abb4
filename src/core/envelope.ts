/**
 * Writes the least and the greatest of `values[from]` to `values[to - 1]` into `into[at]` and
 * `into[at + 1]`, in the order in which they occur. A line through such pairs keeps every peak.
 * Both are NaN if all the values are missing.
 */
export function writeExtremes(
  values: Float64Array,
  from: number,
  to: number,
  into: Float64Array,
  at: number,
): void {
  let least = Infinity;
  let greatest = -Infinity;
  let isLeastFirst = true;
  for (let index = from; index < to; index++) {
    const value = values[index];
    if (value < least) {
      least = value;
      isLeastFirst = false;
    }
    if (value > greatest) {
      greatest = value;
      isLeastFirst = true;
    }
  }
  const isEmpty = least > greatest;
  into[at + (isLeastFirst ? 0 : 1)] = isEmpty ? NaN : least;
  into[at + (isLeastFirst ? 1 : 0)] = isEmpty ? NaN : greatest;
}
