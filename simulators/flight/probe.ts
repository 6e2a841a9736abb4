import type { Triple } from "./triple.ts";

/** Its ports lie 45° off its axis, on a sphere in potential flow. */
export const PORT_NAMES = ["centre", "top", "bottom", "right", "left"] as const;
const SLANT = Math.SQRT1_2;
/** Forward, right and down. */
const NORMALS: readonly Triple[] = [
  [1, 0, 0],
  [SLANT, 0, -SLANT],
  [SLANT, 0, SLANT],
  [SLANT, SLANT, 0],
  [SLANT, -SLANT, 0],
];

/** The ports' pressures over the static one, for a probe that moves through the air in this direction. */
export function portPressures(direction: Triple, dynamicPressure: number): number[] {
  const speed = Math.hypot(...direction);
  return NORMALS.map((normal) => {
    const cosine = normal.reduce((sum, part, axis) => sum + part * direction[axis], 0) / speed;
    return dynamicPressure * (1 - 2.25 * (1 - cosine * cosine));
  });
}

/** A wind-tunnel grid of that probe as CSV: `steps` to each side, out to `most` degrees. */
export function calibrationGrid(
  most: number,
  steps: number,
  noise: () => number = () => 0,
  dynamicPressure = 220,
): string {
  const angles = Array.from(
    { length: 2 * steps + 1 },
    (_, index) => (most * (index - steps)) / steps,
  );
  const slope = (degrees: number): number => Math.tan((degrees * Math.PI) / 180);
  const rows = angles.flatMap((attack) =>
    angles.map((sideslip) => [
      attack,
      sideslip,
      dynamicPressure,
      ...portPressures([1, slope(sideslip), slope(attack)], dynamicPressure).map((pressure) =>
        (pressure + noise()).toFixed(3),
      ),
    ]),
  );
  const header = [
    "attack [deg]",
    "sideslip [deg]",
    "q [Pa]",
    ...PORT_NAMES.map((name) => `${name} [Pa]`),
  ];
  return [header, ...rows].map((row) => `${row.join()}\n`).join("");
}
