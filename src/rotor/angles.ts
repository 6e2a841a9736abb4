/** An angle in degrees, brought to lie from 0 up to `period`. */
export function wrapDegrees(angle: number, period = 360): number {
  const wrapped = angle - period * Math.floor(angle / period);
  return wrapped === period ? 0 : wrapped;
}

/** The same direction, from −180° to 180°. */
export function shortWay(angle: number): number {
  return angle - 360 * Math.round(angle / 360);
}

export const RADIANS_PER_DEGREE = Math.PI / 180;
