// An aircraft's angles, in radians, from the quaternion (w, x, y, z) of its attitude in north, east, down.

export function rollOf(w: number, x: number, y: number, z: number): number {
  return Math.atan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y));
}

export function pitchOf(w: number, x: number, y: number, z: number): number {
  return Math.asin(Math.max(-1, Math.min(1, 2 * (w * y - z * x))));
}

export function headingOf(w: number, x: number, y: number, z: number): number {
  return headingFromYaw(Math.atan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z)));
}

/** A yaw goes from −π to π, and a heading from 0 to 2π. */
export function headingFromYaw(yaw: number): number {
  return yaw < 0 ? yaw + 2 * Math.PI : yaw;
}
