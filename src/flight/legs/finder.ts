import { shortWay } from "../../rotor/angles.ts";
import { bearingOf } from "../wind.ts";

export interface FlightSample {
  readonly time: number;
  /** East, north and up, in metres and m/s. */
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly u: number;
  readonly v: number;
  readonly w: number;
  readonly airspeed: number;
  readonly isSaturated: boolean;
  readonly isOutOfRange: boolean;
}

export interface LegRules {
  /** Degrees by which the course may differ from the leg's. */
  readonly tolerance: number;
  /** Metres. */
  readonly shortest: number;
}

/** The course is taken over this many seconds. */
const STEP_SECONDS = 0.5;
const MIN_SPEED = 3;
/** A leg outlasts a loss of the position of up to this many seconds. */
const MAX_BLIND_SECONDS = 3;
/** A longer one is cut in two, which bounds the memory. */
const MAX_SAMPLES = 60_000;

/** Cuts the straight legs out of a flight, as each one ends. */
export class LegFinder {
  readonly #rules: LegRules;
  #leg: FlightSample[] = [];
  /** Those since the leg's last, which has a position. */
  #step: FlightSample[] = [];

  constructor(rules: LegRules) {
    this.#rules = rules;
  }

  add(sample: FlightSample): FlightSample[] | undefined {
    const hasPlace = !Number.isNaN(sample.x + sample.y);
    const last = this.#leg.at(-1);
    if (!last || sample.time - last.time > MAX_BLIND_SECONDS)
      return this.#restart(hasPlace ? [sample] : []);
    this.#step.push(sample);
    if (!hasPlace || sample.time - last.time < STEP_SECONDS) return undefined;

    const isMoving = distanceBetween(last, sample) > MIN_SPEED * (sample.time - last.time);
    const isStraight =
      this.#leg.length === 1 ||
      Math.abs(shortWay(courseBetween(last, sample) - courseBetween(this.#leg[0], last))) <=
        this.#rules.tolerance;
    if (!isMoving || !isStraight || this.#leg.length > MAX_SAMPLES)
      return this.#restart(isMoving ? [last, ...this.#step] : [sample]);
    for (const own of this.#step.splice(0)) this.#leg.push(own);
    return undefined;
  }

  finish(): FlightSample[] | undefined {
    return this.#restart([]);
  }

  #restart(next: FlightSample[]): FlightSample[] | undefined {
    const ended = this.#leg;
    [this.#leg, this.#step] = [next, []];
    return ended.length > 1 &&
      distanceBetween(ended[0], ended[ended.length - 1]) >= this.#rules.shortest
      ? ended
      : undefined;
  }
}

export function distanceBetween(
  from: Pick<FlightSample, "x" | "y">,
  to: Pick<FlightSample, "x" | "y">,
): number {
  return Math.hypot(to.x - from.x, to.y - from.y);
}

export function courseBetween(from: FlightSample, to: FlightSample): number {
  return bearingOf(to.x - from.x, to.y - from.y);
}
