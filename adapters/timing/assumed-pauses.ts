/** Samples between `from` and `to`, in run time, that were timed up to `by` seconds too late. */
export interface Mistiming {
  readonly from: number;
  readonly to: number;
  readonly by: number;
}

export interface MistimingListener {
  /** The pause that ended at the run time `from` has turned out to be a hold-up. */
  foundOut(from: number): void;
  madeUp(mistiming: Mistiming): void;
}

/** A sample that arrives this many seconds before its time proves the clock wrong. */
const PROOF = 0.1;
/** The clock is right again once it has needed less than `TOLERANCE` in `QUIET` seconds. */
const [TOLERANCE, QUIET] = [0.005, 1];
/** Times never go back, so the most that can be taken from a step is a share of it. */
const SQUEEZE = 0.5;

/**
 * Packets that are all held up equally look like a pause of the device, until they catch up.
 * This keeps count of the time that was put down to pauses, and takes it back if that happens.
 */
export class AssumedPauses {
  readonly #listener: MistimingListener;
  #seconds = 0;
  #latest = NaN;
  #mending: Mistiming | undefined;
  /** Taken back since the end of that span. */
  #recent = 0;

  constructor(listener: MistimingListener) {
    this.#listener = listener;
  }

  add(seconds: number, end: number): void {
    this.#seconds += Math.max(0, seconds);
    this.#latest = end;
  }

  /** By how much to bring forward a sample at `time`, which is `step` after the one before. */
  correction(time: number, arrival: number, step: number): number {
    const early = Math.min(time - arrival, this.#seconds);
    if (!this.#mending) {
      if (early < PROOF) return 0;
      this.#mending = { from: this.#latest, to: time, by: 0 };
      this.#listener.foundOut(this.#latest);
    }
    const { from, to, by } = this.#mending;
    const correction = Math.max(0, Math.min(early, SQUEEZE * step));
    this.#seconds -= correction;
    this.#recent += correction;
    if (this.#recent > TOLERANCE) {
      this.#mending = { from, to: time, by: by + this.#recent };
      this.#recent = 0;
    } else if (time - to > QUIET && early < TOLERANCE) {
      this.#mending = undefined;
      this.#listener.madeUp({ from, to, by });
    }
    return correction;
  }
}
