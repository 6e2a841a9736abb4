/** `delay` is arrival time less device time: the clocks' offset plus the transport's latency. */
interface Observation {
  readonly deviceTime: number;
  readonly delay: number;
}

/** A crystal is off by parts per million. A drift beyond this is a wrong rate, and is not followed. */
export const MAX_CRYSTAL_DRIFT = 0.005;

const BUCKET_SECONDS = 1;
const BUCKETS_KEPT = 120;
const BUCKETS_FOR_DRIFT = 4;
/** An error of the mapping is worked off over about this many seconds. */
const STEERING_TIME = 5;
const MAX_STEERING = 0.01;

/**
 * Maps a device's time to run time, continuously and always forwards.
 *
 * Latency only ever adds to an arrival time, so the device's clock is the line under the earliest
 * arrivals (Moon, Skelly and Towsley 1999). The mapping is steered towards that line.
 */
export class DeviceClock {
  readonly #maxDrift: number;
  #deviceOrigin = NaN;
  #runOrigin = NaN;
  #slope = 1;
  #drift = NaN;
  #buckets: Observation[] = [];
  #earliest: Observation | undefined;

  /** Arrivals that differ from the nominal rate by more than the fraction `maxDrift` are ignored. */
  constructor(maxDrift: number) {
    this.#maxDrift = maxDrift;
  }

  /** The fraction by which the device runs fast; NaN until it is known. */
  get drift(): number {
    return this.#drift;
  }

  /** Starts afresh, with `deviceTime` at `runTime`. */
  anchor(deviceTime: number, runTime: number): void {
    this.#deviceOrigin = deviceTime;
    this.#runOrigin = runTime;
    this.#slope = Number.isNaN(this.#drift) ? 1 : 1 / (1 + this.#drift);
    this.#buckets = [];
    this.#earliest = undefined;
  }

  toRunTime(deviceTime: number): number {
    return this.#runOrigin + (deviceTime - this.#deviceOrigin) * this.#slope;
  }

  /** Learns from an arrival. Only times after `deviceTime` are affected. */
  observe(deviceTime: number, arrival: number): void {
    const delay = arrival - deviceTime;
    if (!this.#earliest || delay < this.#earliest.delay) this.#earliest = { deviceTime, delay };
    if (deviceTime - this.#deviceOrigin < BUCKET_SECONDS) return;

    this.#buckets.push(this.#earliest);
    if (this.#buckets.length > BUCKETS_KEPT) this.#buckets.shift();
    this.#earliest = undefined;
    this.#runOrigin = this.toRunTime(deviceTime);
    this.#deviceOrigin = deviceTime;
    if (this.#buckets.length >= BUCKETS_FOR_DRIFT) this.#steer();
  }

  #steer(): void {
    const [from, to] = lowerEnvelope(this.#buckets);
    const delayRate = (to.delay - from.delay) / (to.deviceTime - from.deviceTime);
    if (Math.abs(delayRate) > this.#maxDrift) {
      this.#slope = 1;
      this.#drift = NaN;
      return;
    }
    const target =
      this.#deviceOrigin + from.delay + delayRate * (this.#deviceOrigin - from.deviceTime);
    const steering = (target - this.#runOrigin) / STEERING_TIME;
    this.#slope = 1 + delayRate + Math.max(-MAX_STEERING, Math.min(MAX_STEERING, steering));
    this.#drift = 1 / (1 + delayRate) - 1;
  }
}

/** The line under all points and closest to them: the lower hull's edge at their mean time. */
function lowerEnvelope(points: readonly Observation[]): [Observation, Observation] {
  const hull: Observation[] = [];
  for (const point of points) {
    while (hull.length >= 2 && !bendsUp(hull[hull.length - 2], hull[hull.length - 1], point))
      hull.pop();
    hull.push(point);
  }
  const meanTime = points.reduce((sum, point) => sum + point.deviceTime, 0) / points.length;
  const after = hull.findIndex((point) => point.deviceTime > meanTime);
  return [hull[after - 1], hull[after]];
}

function bendsUp(a: Observation, b: Observation, c: Observation): boolean {
  return (
    (b.deviceTime - a.deviceTime) * (c.delay - a.delay) >
    (b.delay - a.delay) * (c.deviceTime - a.deviceTime)
  );
}
