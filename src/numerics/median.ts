/** The median of the first `count` values, which it reorders (Hoare's selection). NaN for none. */
export function medianInPlace(values: Float64Array, count = values.length): number {
  if (count === 0) return NaN;
  const middle = count >> 1;
  let low = 0;
  let high = count - 1;
  while (low < high) {
    const pivot = values[middle];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const swapped = values[left];
      values[left++] = values[right];
      values[right--] = swapped;
    }
    if (right < middle) low = left;
    if (left > middle) high = right;
  }
  if (count % 2 === 1) return values[middle];
  let below = values[0];
  for (let index = 1; index < middle; index++) below = Math.max(below, values[index]);
  return (below + values[middle]) / 2;
}

export function medianOf(values: readonly number[]): number {
  return medianInPlace(Float64Array.from(values));
}
