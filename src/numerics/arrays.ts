import { allocate } from "../core/block.ts";

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index] * b[index];
  return sum;
}

export function copyOf(values: Float64Array): Float64Array {
  const copy = allocate(values.length);
  copy.set(values);
  return copy;
}

/** In place. */
export function addTo(sums: Float64Array, more: Float64Array): Float64Array {
  for (let index = 0; index < sums.length; index++) sums[index] += more[index];
  return sums;
}
