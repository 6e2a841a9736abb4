import { type Block, type Channel, emptyBlock } from "../core/block.ts";
import { SampleBuffer } from "../core/sample-buffer.ts";
import { fullTurnOf } from "../core/units.ts";

/** The share of the new rate that passes unchanged. From half of that rate on, 80 dB are taken off. */
export const PASSBAND = 0.35;
/** Kaiser's formulas, with 3 dB to spare, give this shape, and this length in new samples to each side. */
const KAISER_BETA = 8.2;
const REACH = 18;

/**
 * Keeps every `factor`-th of evenly spaced samples, after a symmetric low-pass: nothing folds back
 * and nothing is delayed. The first and last 18 new samples lack neighbours, and are not given.
 */
export class Decimator {
  readonly #channels: readonly Channel[];
  readonly #factor: number;
  /** From the middle outwards. */
  readonly #taps: Float64Array;
  readonly #fullTurns: number[];
  readonly #buffer: SampleBuffer;

  constructor(channels: readonly Channel[], factor: number) {
    this.#channels = channels;
    this.#factor = factor;
    this.#taps = factor === 1 ? Float64Array.of(1) : windowedSinc(factor);
    this.#fullTurns = channels.map(({ unit }) => fullTurnOf(unit));
    this.#buffer = new SampleBuffer(channels);
  }

  /** The samples that follow do not continue those before. */
  restart(): void {
    this.#buffer.dropOldest(Infinity);
  }

  push(block: Block): Block {
    const [factor, reach] = [this.#factor, this.#taps.length - 1];
    this.#buffer.append(block);
    const { time, values } = this.#buffer.samples;
    const count = Math.max(0, Math.ceil((time.length - 2 * reach) / factor));
    const result = emptyBlock(this.#channels, count);
    for (let row = 0; row < count; row++) result.time[row] = time[reach + row * factor];
    values.forEach((column, index) => {
      for (let row = 0; row < count; row++)
        result.values[index][row] = this.#valueAt(column, reach + row * factor, index);
    });
    this.#buffer.dropOldest(count * factor);
    return result;
  }

  #valueAt(values: Float64Array, middle: number, channel: number): number {
    const { role, isDiscrete } = this.#channels[channel];
    const taps = this.#taps;
    if (role) return values[middle];
    if (isDiscrete) return greatest(values, middle - (this.#factor >> 1), this.#factor);
    if (
      this.#fullTurns[channel] < Infinity &&
      wraps(values, middle, taps.length - 1, this.#fullTurns[channel])
    )
      return values[middle];
    let sum = taps[0] * values[middle];
    for (let tap = 1; tap < taps.length; tap++)
      sum += taps[tap] * (values[middle - tap] + values[middle + tap]);
    return sum;
  }
}

function greatest(values: Float64Array, from: number, count: number): number {
  let most = values[from];
  for (let index = from + 1; index < from + count; index++) most = Math.max(most, values[index]);
  return most;
}

/** Whether an angle starts a new turn within reach. Filtering would smear that step. */
function wraps(values: Float64Array, middle: number, reach: number, fullTurn: number): boolean {
  for (let index = middle - reach; index < middle + reach; index++)
    if (Math.abs(values[index + 1] - values[index]) > fullTurn / 2) return true;
  return false;
}

function windowedSinc(factor: number): Float64Array {
  const reach = REACH * factor;
  const cutoff = (PASSBAND + 0.5) / 2 / factor;
  const taps = new Float64Array(reach + 1).map((_, tap) => {
    const sinc = tap === 0 ? 2 * Math.PI * cutoff : Math.sin(2 * Math.PI * cutoff * tap) / tap;
    return sinc * besselI0(KAISER_BETA * Math.sqrt(1 - (tap / reach) ** 2));
  });
  const gain = 2 * taps.reduce((sum, tap) => sum + tap) - taps[0];
  return taps.map((tap) => tap / gain);
}

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-16 * sum; k++) sum += term *= (x / 2 / k) ** 2;
  return sum;
}
