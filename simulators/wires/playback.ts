import { setImmediate } from "node:timers/promises";
import { monotonicSeconds, sleep } from "../../src/core/time.ts";

/** The clock that a simulation's wires share. */
export class Playback {
  readonly #start = monotonicSeconds();
  readonly #speed: number;
  readonly #duration: number;
  readonly #stopping: AbortSignal;

  /** `speed` is a multiple of real time, and `duration` is in simulated seconds. */
  constructor(speed: number, duration: number, stopping: AbortSignal) {
    this.#speed = speed;
    this.#duration = duration;
    this.#stopping = stopping;
  }

  /** The simulated time that is due. A wire that has been held up is behind it. */
  get now(): number {
    return (monotonicSeconds() - this.#start) * this.#speed;
  }

  /** Whether a simulated time has come, and is not beyond the end. */
  hasReached(time: number): boolean {
    return time < this.#duration && time <= this.now;
  }

  /** Waits for a simulated time. Returns false if the simulation is over by then. */
  async reach(time: number): Promise<boolean> {
    if (time >= this.#duration) return false;
    const early = this.#start + time / this.#speed - monotonicSeconds();
    await (early > 0 ? sleep(early, this.#stopping) : setImmediate());
    return !this.#stopping.aborted;
  }
}
