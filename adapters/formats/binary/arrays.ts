/** `count` numbers from the index `first` on, `step` apart. */
export function everyNth(
  numbers: ArrayLike<number>,
  first: number,
  step: number,
  count: number,
  picked: Float64Array = new Float64Array(count),
): Float64Array {
  for (let index = 0; index < count; index++) picked[index] = numbers[first + index * step];
  return picked;
}

export function grown(numbers: Float64Array, length: number): Float64Array<ArrayBuffer> {
  const larger = new Float64Array(length);
  larger.set(numbers);
  return larger;
}

export function joined(parts: readonly Float64Array[]): Float64Array {
  if (parts.length === 1) return parts[0];
  const whole = new Float64Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
