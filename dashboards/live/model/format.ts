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
    ? value.toExponential(Math.max(0, digits - 2))
    : size >= 10 ** digits - 0.5
      ? value.toFixed(0)
      : value.toPrecision(digits);
  return text.replace("-", "−");
}

export function unitText(unit: string | undefined): string {
  return unit === "unknown" ? "unit unknown" : (unit ?? "");
}
