// Every kernel works on four float32 values at a time. A plane is given by the address of its first
// value, and has a border of NaN on all sides, so that no loop has to mind an edge. `stride` is in bytes.

export function all(value: f32): v128 {
  return f32x4.splat(value);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

export function isValid(values: v128): v128 {
  return f32x4.eq(values, values);
}

/** 1 where a value is valid, and 0 where it is NaN. */
export function countOf(values: v128): v128 {
  return v128.and(all(1), isValid(values));
}

export function orZero(values: v128): v128 {
  return v128.and(values, isValid(values));
}

/** NaN where the mask is clear. */
export function onlyWhere(mask: v128, values: v128): v128 {
  return v128.or(values, v128.not(mask));
}

export function total(values: v128): f32 {
  return (
    f32x4.extract_lane(values, 0) +
    f32x4.extract_lane(values, 1) +
    (f32x4.extract_lane(values, 2) + f32x4.extract_lane(values, 3))
  );
}

/** exp(−x) for x from zero up, to a few parts in ten million. */
export function decay(x: v128): v128 {
  const exponent = mul(f32x4.pmin(x, all(60)), all(-1.442695));
  const whole = f32x4.nearest(exponent);
  const rest = mul(sub(exponent, whole), all(0.6931472));
  let series = add(all(1.0 / 120), mul(rest, all(1.0 / 720)));
  series = add(all(1.0 / 24), mul(rest, series));
  series = add(all(1.0 / 6), mul(rest, series));
  series = add(all(0.5), mul(rest, series));
  series = add(all(1), mul(rest, add(all(1), mul(rest, series))));
  // Adding 1.5 · 2²³ leaves the whole number in the low bits, from where it goes into the exponent.
  return i32x4.add(series, i32x4.shl(add(whole, all(12582912)), 23));
}
