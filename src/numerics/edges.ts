export interface EdgeOptions {
  /** The signal's low and high level. Default: its latest valley and peak. */
  readonly levels?: readonly [low: number, high: number];
  /** Without `levels`: the least swing that is not noise. Default: a third of the usual one. */
  readonly minSwing?: number;
  /** Default: rising. */
  readonly edge?: "rising" | "falling";
  /** Seconds between two samples beyond which an edge between them cannot be timed. */
  readonly maxStep: number;
}

/** Times the edges of a pulse train, or the mean crossings of a wave, between samples. */
export class EdgeDetector {
  readonly #sign: number;
  readonly #maxStep: number;
  readonly #turningPoints: TurningPoints | undefined;
  readonly #levels: { valley: number; peak: number };
  #lastTime = NaN;
  #lastShare = NaN;
  /** Seconds that the signal has spent high since it was last low; NaN until it is low again. */
  #timeHigh = NaN;

  constructor({ levels, minSwing, edge, maxStep }: EdgeOptions) {
    this.#sign = edge === "falling" ? -1 : 1;
    this.#maxStep = maxStep;
    const signed = levels?.map((level) => level * this.#sign) ?? [];
    this.#turningPoints = levels ? undefined : new TurningPoints(minSwing);
    this.#levels = this.#turningPoints ?? {
      valley: Math.min(...signed),
      peak: Math.max(...signed),
    };
  }

  /** Returns the time of the edge that this sample completes, or NaN. */
  push(time: number, reading: number): number {
    const value = reading * this.#sign;
    this.#turningPoints?.push(value);
    const { valley, peak } = this.#levels;
    // Across the middle half of the swing, the share of it that the signal has climbed. The time
    // spent high, by that share, averages the noise out and is exact for any symmetric edge.
    const share = Math.max(0, Math.min(1, (2 * (value - valley)) / (peak - valley) - 0.5));
    const step = time - this.#lastTime;
    if (share === 0) this.#timeHigh = 0;
    else this.#timeHigh += step <= this.#maxStep ? (step * (share + this.#lastShare)) / 2 : NaN;
    this.#lastTime = time;
    this.#lastShare = share;
    if (share !== 1) return NaN;
    const edge = time - this.#timeHigh;
    this.#timeHigh = NaN;
    return edge;
  }
}

/** White noise spans some 12 of the noise figures below, in a long record. */
const NOISE_FIGURES_PER_SWING = 16;
const NOISE_MEMORY = 1000;
const SAMPLES_TO_SETTLE = 16;
const SWINGS_KEPT = 8;

/** Follows a signal's valleys and peaks. One counts once the signal has turned back by a real swing. */
class TurningPoints {
  valley = NaN;
  peak = NaN;
  readonly #isAdaptive: boolean;
  readonly #swings: number[] = [];
  /** The last four second differences, as sizes. */
  readonly #bends = new Float64Array(4);
  #minSwing: number;
  #noise = 0;
  #count = 0;
  #last = NaN;
  #lastChange = 0;
  /** Since the last turning point. */
  #lowest = Infinity;
  #highest = -Infinity;
  #direction = 0;

  constructor(minSwing: number | undefined) {
    this.#isAdaptive = minSwing === undefined;
    this.#minSwing = minSwing ?? 0;
  }

  push(value: number): void {
    if (!Number.isFinite(value)) return;
    this.#measureNoise(value);
    if (value < this.#lowest) this.#lowest = value;
    if (value > this.#highest) this.#highest = value;
    if (this.#count < SAMPLES_TO_SETTLE) return;

    const swing = Math.max(this.#minSwing, NOISE_FIGURES_PER_SWING * this.#noise);
    if (this.#direction <= 0 && value - this.#lowest > swing) {
      this.valley = this.#lowest;
      this.#highest = value;
      this.#direction = 1;
    } else if (this.#direction >= 0 && this.#highest - value > swing) {
      this.peak = this.#highest;
      this.#lowest = value;
      this.#direction = -1;
      // Until a valley is confirmed, the signal is taken to be in one.
      if (Number.isNaN(this.valley)) this.valley = value;
      else if (this.#isAdaptive) this.#learnSwing();
    }
  }

  /** The least of four bends in a row, which an edge or a one-sample pulse leaves at the noise. */
  #measureNoise(value: number): void {
    const change = value - this.#last || 0;
    const bends = this.#bends;
    bends[this.#count++ & 3] = Math.abs(change - this.#lastChange);
    const least = Math.min(bends[0], bends[1], bends[2], bends[3]);
    this.#noise += (least - this.#noise) / Math.min(this.#count, NOISE_MEMORY);
    this.#last = value;
    this.#lastChange = change;
  }

  /** By the third largest, so that a spike or two do not blind it to the true pulses. */
  #learnSwing(): void {
    if (this.#swings.push(this.peak - this.valley) > SWINGS_KEPT) this.#swings.shift();
    this.#minSwing = (this.#swings.toSorted((a, b) => b - a).at(2) ?? 0) / 3;
  }
}
