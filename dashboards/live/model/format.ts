/** Run time as `m:ss` or `h:mm:ss`. */
export function clockText(seconds: number): string {
  const whole = Math.max(0, Math.floor(seconds));
  const two = (value: number): string => String(value).padStart(2, "0");
  const minutes = Math.floor(whole / 60);
  return `${minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${two(minutes % 60)}`}:${two(whole % 60)}`;
}

/** A reading that keeps its trailing zeros, so that it does not jump about as it changes. */
export function reading(value: number | undefined, digits = 4): string {
  if (value === undefined || !Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  const isExtreme = size >= 1e8 || (size < 1e-4 && size > 0);
  const text = isExtreme
    ? value.toExponential(digits - 2)
    : size >= 10 ** digits - 0.5
      ? value.toFixed(0)
      : value.toPrecision(digits);
  return text.replace("-", "−");
}

export function unitText(unit: string | undefined): string {
  return unit === "unknown" ? "unit unknown" : (unit ?? "");
}

/** The least of 1, 2 or 5 times a power of ten that is at least `value`. */
export function roundUpNicely(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((step) => step * power >= value) ?? 10);
}

/** Round values between two limits, about `count` of them. */
export function niceTicks(from: number, to: number, count: number): number[] {
  const step = roundUpNicely((to - from) / count);
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, index) =>
    Number(((first + index) * step).toPrecision(12)),
  );
}
