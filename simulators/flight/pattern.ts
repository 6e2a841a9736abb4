/** A racetrack across the wake, in metres down the wind and to its left: out at a quarter diameter, and back further off. */
const TRACK = { near: 28.5, halfLength: 100, turnRadius: 30 };
const STRAIGHT = 2 * TRACK.halfLength;
const TURN = Math.PI * TRACK.turnRadius;
const HALF_LAP = STRAIGHT + TURN;

export interface Waypoint {
  readonly downstream: number;
  readonly lateral: number;
  /** Radians from the wind's way towards its left. */
  readonly course: number;
  /** From 0. A turn belongs to the leg before it. */
  readonly leg: number;
}

export function waypointAt(distance: number): Waypoint {
  const leg = Math.floor(distance / HALF_LAP);
  const along = distance - leg * HALF_LAP;
  const turned = Math.max(0, along - STRAIGHT) / TRACK.turnRadius;
  // The way back is the way out, turned by half a circle about the track's middle.
  const sign = leg % 2 === 0 ? 1 : -1;
  return {
    downstream: TRACK.near + TRACK.turnRadius * (1 - sign * Math.cos(turned)),
    lateral:
      sign * (Math.min(along, STRAIGHT) - TRACK.halfLength + TRACK.turnRadius * Math.sin(turned)),
    course: Math.PI / 2 - turned - leg * Math.PI,
    leg,
  };
}
