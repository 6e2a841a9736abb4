/** Coefficients of lift and drag at an angle of attack in degrees. */
export type Polar = (attack: number) => readonly [lift: number, drag: number];

/** In metres and degrees. */
export interface BladeNode {
  readonly radius: number;
  readonly chord: number;
  readonly twist: number;
  readonly polar: Polar;
}

/** From the root to the tip. */
export type Blade = readonly BladeNode[];

/** The case of Höning et al. (2023), in SI units. */
export const CASE = {
  blades: 3,
  hubRadius: 1.5,
  radius: 63,
  inflow: 11.4,
  density: 1.225,
  rotorSpeed: (12.1 * Math.PI) / 30,
} as const;

export const DEGREE = Math.PI / 180;

/** Linear between the rows of an ascending list, and level beyond its ends. */
export function interpolated(
  places: readonly number[],
  values: readonly number[],
  place: number,
): number {
  const after = places.findIndex((own) => own > place);
  if (after < 1) return values[after === 0 ? 0 : values.length - 1];
  return (
    values[after - 1] +
    ((values[after] - values[after - 1]) * (place - places[after - 1])) /
      (places[after] - places[after - 1])
  );
}
