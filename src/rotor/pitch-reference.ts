import { RADIANS_PER_DEGREE, wrapDegrees } from "./angles.ts";
import { peakRate, type PitchLimits, type PitchWave, steadyPitch, swingOf } from "./pitch-wave.ts";

/** A wave that takes all of the rate limit leaves a ramp this share of it, and is then clipped a little. */
const LEAST_HEADROOM = 0.05;

/** A pitch wave that changes only by ramps, with its phase continuous through each. */
export class PitchReference {
  /** In degrees, from 0 up to 360. */
  phase = 0;
  wave: PitchWave;
  readonly #limits: PitchLimits;
  #from: PitchWave;
  #to: PitchWave;
  #duration = 0;
  #elapsed = 0;

  constructor(pitch: number, limits: PitchLimits) {
    this.wave = this.#from = this.#to = steadyPitch(pitch);
    this.#limits = limits;
  }

  /** From 0 to 1, how far the present ramp has come. */
  get progress(): number {
    return this.#elapsed < this.#duration ? this.#elapsed / this.#duration : 1;
  }

  /** Takes `seconds`, or longer if the ramp and the swing together would exceed the rate limit. */
  rampTo(target: PitchWave, seconds: number): void {
    const { rate, rotorFrequency } = this.#limits;
    // Without a swing the frequency means nothing, and is taken from the other end.
    const from = swingOf(this.wave) > 0 ? this.wave : { ...this.wave, frequency: target.frequency };
    const to = swingOf(target) > 0 ? target : { ...target, frequency: from.frequency };
    const travel = (["mean", "amplitude", "helix"] as const).reduce(
      (sum, key) => sum + Math.abs(to[key] - from[key]),
      0,
    );
    const headroom = rate - Math.max(peakRate(from, rotorFrequency), peakRate(to, rotorFrequency));
    this.#from = from;
    this.#to = to;
    this.#duration = Math.max(seconds, travel / Math.max(headroom, LEAST_HEADROOM * rate));
    this.#elapsed = 0;
    this.advance(0);
  }

  advance(seconds: number): void {
    const before = this.wave.frequency;
    this.#elapsed += seconds;
    this.wave = this.progress < 1 ? blend(this.#from, this.#to, this.progress) : this.#to;
    this.phase = wrapDegrees(this.phase + 180 * (before + this.wave.frequency) * seconds);
  }

  /** The pitch of a blade at this azimuth, in degrees. */
  pitchAt(azimuth: number): number {
    const { mean, amplitude, helix } = this.wave;
    const individual = helix && Math.abs(helix) * sine(azimuth + Math.sign(helix) * this.phase);
    return mean + amplitude * sine(this.phase) + individual;
  }
}

function sine(degrees: number): number {
  return Math.sin(degrees * RADIANS_PER_DEGREE);
}

/** The period is what ramps: amplitude times frequency then never exceeds its value at the ends. */
function blend(from: PitchWave, to: PitchWave, share: number): PitchWave {
  const between = (start: number, end: number): number => start + share * (end - start);
  return {
    mean: between(from.mean, to.mean),
    amplitude: between(from.amplitude, to.amplitude),
    helix: between(from.helix, to.helix),
    frequency:
      from.frequency === to.frequency
        ? to.frequency
        : 1 / between(1 / from.frequency, 1 / to.frequency),
  };
}
