import { meanOf } from "../../numerics/moments.ts";
import { lengthOf, type Vector, vectorOf } from "../../numerics/vector.ts";

/** The valid samples around a place where a vortex may be. Positions and wind are east, north, up. */
export interface Pass {
  /** Seconds from that place. */
  readonly time: Float64Array;
  readonly wind: readonly Float64Array[];
  /** The straight line through its positions: where it is at time zero, and its velocity over the ground. */
  readonly position: Vector;
  readonly velocity: Vector;
  readonly speed: number;
  /** The usual seconds between samples. */
  readonly interval: number;
}

export function passOf(
  time: Float64Array,
  positions: readonly Float64Array[],
  wind: readonly Float64Array[],
  interval: number,
): Pass {
  const middle = meanOf(time);
  const spread = time.reduce((sum, seconds) => sum + (seconds - middle) ** 2, 0);
  const means = positions.map(meanOf);
  const velocity = vectorOf(
    (axis) =>
      time.reduce(
        (sum, seconds, row) => sum + (seconds - middle) * (positions[axis][row] - means[axis]),
        0,
      ) / spread,
  );
  return {
    time,
    wind,
    position: vectorOf((axis) => means[axis] - middle * velocity[axis]),
    velocity,
    speed: lengthOf(velocity),
    interval,
  };
}

/** The mean wind at equal distances to both sides of `centre`, where a vortex's swirl cancels. */
export function windAround({ time, wind }: Pass, centre: number, beyond: number): Vector {
  const reach = Math.max(1.5 * beyond, Math.min(centre - time[0], time[time.length - 1] - centre));
  const sides = [-1, 1].map((side) =>
    [...time.keys()].filter(
      (row) => side * (time[row] - centre) >= beyond && side * (time[row] - centre) <= reach,
    ),
  );
  const seen = sides.filter((rows) => rows.length > 0);
  return vectorOf(
    (axis) =>
      seen.reduce(
        (sum, rows) => sum + rows.reduce((total, row) => total + wind[axis][row], 0) / rows.length,
        0,
      ) / seen.length || 0,
  );
}
