import { type Field, spacingOf } from "../../../src/core/field.ts";
import { meanOf } from "../../../src/numerics/moments.ts";

export interface Quantity {
  readonly of: (field: Field) => Float64Array;
  readonly unit: (field: Field) => string;
  /** Signed values get a colour map that diverges from zero. */
  readonly isSigned: boolean;
}

const velocityUnit = (field: Field): string => field.velocityUnit;

/** What a frame can be coloured by. */
export const QUANTITIES = {
  speed: {
    of: ({ u, v }) => u.map((value, index) => Math.hypot(value, v[index])),
    unit: velocityUnit,
    isSigned: false,
  },
  vorticity: {
    of: vorticity,
    unit: (field) => (field.lengthUnit === "m" && field.velocityUnit === "m/s" ? "1/s" : "unknown"),
    isSigned: true,
  },
  u: { of: ({ u }) => u, unit: velocityUnit, isSigned: true },
  v: { of: ({ v }) => v, unit: velocityUnit, isSigned: true },
} satisfies Record<string, Quantity>;

export type QuantityName = keyof typeof QUANTITIES;

/** A vortex that is swept along looks like one only to an observer who moves with it. */
export function lessMeanFlow(field: Field): Field {
  const [u, v] = [field.u, field.v].map((values) => {
    const mean = meanOf(values);
    return values.map((value) => value - mean);
  });
  return { ...field, u, v };
}

/** Central differences, or one-sided ones beside an invalid vector or the edge. */
function vorticity({ x, y, u, v }: Field): Float64Array {
  const slope = (before: number, here: number, after: number): number =>
    Number.isNaN(before)
      ? after - here
      : Number.isNaN(after)
        ? here - before
        : (after - before) / 2;
  const nx = x.length;
  const [dx, dy] = [spacingOf(x), spacingOf(y)];
  return u.map((here, index) => {
    const column = index % nx;
    const dvdx =
      slope(column > 0 ? v[index - 1] : NaN, v[index], column < nx - 1 ? v[index + 1] : NaN) / dx;
    const dudy =
      slope(index >= nx ? u[index - nx] : NaN, here, index + nx < u.length ? u[index + nx] : NaN) /
      dy;
    return Number.isNaN(here) ? NaN : dvdx - dudy;
  });
}

/** The size that all but a few of the values stay under, so that one wrong vector sets no scale. */
export function typicalPeak(values: Float64Array, share: number): number {
  const sizes = values.filter(Number.isFinite).map(Math.abs).sort();
  const peak = sizes[Math.floor(share * (sizes.length - 1))];
  return peak > 0 ? peak : 1;
}
