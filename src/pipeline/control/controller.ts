import { Refusal } from "../../core/command.ts";
import type { LogEntry } from "../../core/events.ts";
import { CONTROL_STATES, type ControlState, type SetPoint } from "../../core/set-point.ts";
import { figure } from "../../core/words.ts";
import { RADIANS_PER_DEGREE } from "../../rotor/angles.ts";
import { steadyPitch } from "../../rotor/pitch-wave.ts";
import type { Order } from "./commands.ts";
import type { Feedback } from "./feedback.ts";
import { Schedule } from "./schedule.ts";
import type { Case, ControlSettings } from "./settings.ts";

/** What the controller is told at each step. */
export interface Situation {
  /** Run time. */
  readonly now: number;
  readonly feedback: Feedback;
  readonly isConnected: boolean;
  /** When a set-point last left. */
  readonly lastSent: number;
}

/** Degrees by which a measured pitch may lie outside the range when the control takes over. */
const TAKEOVER_TOLERANCE = 0.5;
/** Seconds for which the safe pitch is repeated, in case packets are lost. */
const SAFE_HOLD = 0.3;
const PITCH_ERROR_SECONDS = 1;
/** After a stall, the pitch moves by no more than this many periods allow, and then catches up. */
const MAX_PERIODS_PER_STEP = 5;

/** Decides what the turbine is sent. It reads no clock and does no I/O. */
export class Controller {
  readonly #settings: ControlSettings;
  readonly #log: (entry: LogEntry) => void;
  #state: ControlState = "disarmed";
  #chosen: Exclude<Order, string>;
  /** Set while it is armed. */
  #schedule: Schedule | undefined;
  #pitches: number[] = [];
  #torqueGain = 0;
  #session: number;
  #heartbeat = 0;
  #cases = 0;
  #lastStep = 0;
  #armedAt = 0;
  #lastFollowed = 0;
  #safeFor = 0;

  /** Sessions are numbered on from `session`, which must differ from run to run. */
  constructor(settings: ControlSettings, log: (entry: LogEntry) => void, session: number) {
    this.#settings = settings;
    this.#log = log;
    this.#session = session;
    this.#chosen = { cases: settings.cases, repeats: settings.repeat };
  }

  get state(): ControlState {
    return this.#state;
  }

  /** The case that is steady now, with its number in the run. */
  get steadyCase(): (Case & { readonly number: number }) | undefined {
    const schedule = this.#schedule;
    return schedule?.number ? { ...schedule.current, number: schedule.number } : undefined;
  }

  /** Throws a Refusal, and changes nothing, if the order cannot be carried out. */
  obey(order: Order, situation: Situation): void {
    if (order === "arm") {
      this.#arm(situation);
    } else if (order === "disarm") {
      this.stop("notice", "it was disarmed");
    } else {
      this.#chosen = order;
      this.#schedule?.run(order.cases, order.repeats);
    }
  }

  /** Begins the ramp to the safe pitch, if it is armed. Only arming again ends the stop. */
  stop(type: "notice" | "alarm", reason: string): void {
    if (!this.#schedule) return;
    this.#schedule.endCase();
    this.#schedule = undefined;
    this.#state = "stopping";
    this.#safeFor = 0;
    const message = `Going to the safe pitch of ${figure(this.#settings.safePitch)}°: ${reason}.`;
    this.#log({ type, message });
  }

  /** The set-point for this moment; undefined while it is disarmed. */
  step(situation: Situation): SetPoint | undefined {
    if (this.#state === "disarmed") return undefined;
    const { now, feedback } = situation;
    const { safePitch, limits, rate } = this.#settings;
    const seconds = now - this.#lastStep;
    this.#lastStep = now;
    const danger = this.#schedule && (this.#dangerIn(situation) ?? this.#failureIn(situation));
    if (danger) this.stop("alarm", danger);
    if (this.#schedule?.advance(seconds) === false) this.stop("notice", "the schedule is done");
    this.#torqueGain = this.#schedule?.torqueGain ?? this.#torqueGain;

    // The last word on range and rate: whatever is wanted, nothing else leaves.
    const reference = this.#schedule?.reference;
    const azimuth =
      feedback.azimuth + (feedback.rotorSpeed * (now - feedback.time)) / RADIANS_PER_DEGREE;
    const reach = limits.pitchRate * Math.min(seconds, MAX_PERIODS_PER_STEP / rate);
    const pitches = (this.#pitches = this.#pitches.map((last, blade) => {
      const wanted = clamp(reference?.pitchAt(azimuth + 120 * blade) ?? safePitch, ...limits.pitch);
      return clamp(wanted, last - reach, last + reach);
    }));

    const isSafe = !reference && pitches.every((pitch) => pitch === safePitch);
    if (isSafe && this.#safeFor >= SAFE_HOLD) this.#state = "disarmed";
    if (isSafe) this.#safeFor += reach / limits.pitchRate;
    const rotorSpeed = Math.min(Math.abs(feedback.rotorSpeed), limits.rotorSpeed);
    return {
      heartbeat: ++this.#heartbeat,
      session: this.#session,
      state: CONTROL_STATES.indexOf(this.#state),
      pitch1: pitches[0],
      pitch2: pitches[1],
      pitch3: pitches[2],
      torque: Math.min(this.#torqueGain * rotorSpeed ** 2, limits.torque ?? Infinity),
      ...(reference?.wave ??
        steadyPitch(clamp((pitches[0] + pitches[1] + pitches[2]) / 3, ...limits.pitch))),
      phase: reference?.phase ?? 0,
      torqueGain: this.#torqueGain,
    };
  }

  #arm(situation: Situation): void {
    if (this.#state === "armed") return;
    const { now, feedback } = situation;
    const pitch = clamp(feedback.pitch, ...this.#settings.limits.pitch);
    const obstacle =
      this.#dangerIn(situation) ??
      (this.#state === "stopping" ? "it is still on its way to the safe pitch" : undefined) ??
      (this.#chosen.cases.length === 0
        ? "the rig has no cases, so set a pitch first"
        : undefined) ??
      (Math.abs(pitch - feedback.pitch) > TAKEOVER_TOLERANCE
        ? `the pitch is at ${figure(feedback.pitch, 3)}°, which is outside its range`
        : undefined);
    if (obstacle !== undefined) throw new Refusal(`It cannot be armed: ${obstacle}.`);

    this.#state = "armed";
    this.#session++;
    this.#pitches = [pitch, pitch, pitch];
    this.#lastStep = this.#armedAt = this.#lastFollowed = now;
    this.#schedule = new Schedule(pitch, this.#settings, this.#log, () => ++this.#cases);
    this.#schedule.run(this.#chosen.cases, this.#chosen.repeats);
    this.#torqueGain = this.#schedule.torqueGain;
  }

  /** Why the turbine must not be driven now. */
  #dangerIn({ now, feedback, isConnected }: Situation): string | undefined {
    const {
      limits,
      feedback: { input, staleAfter },
    } = this.#settings;
    const rpm = (speed: number): string => `${figure((speed * 30) / Math.PI)} rpm`;
    const age = now - feedback.time;
    if (age === Infinity) return `there is no feedback from ${input} yet`;
    if (age > staleAfter) return `the feedback from ${input} is ${figure(age, 2)} s old`;
    if (feedback.topSpeed > limits.rotorSpeed)
      return `the rotor is at ${rpm(feedback.topSpeed)}, over its limit of ${rpm(limits.rotorSpeed)}`;
    return isConnected ? undefined : "the link to the box is down";
  }

  /** Why driving it has not worked. */
  #failureIn({ now, feedback, lastSent }: Situation): string | undefined {
    const { watchdog, limits } = this.#settings;
    const silence = now - Math.max(lastSent, this.#armedAt);
    if (silence > watchdog)
      return `no set-point left for ${figure(silence, 2)} s, so the box's watchdog has taken over`;
    const error = Math.abs(feedback.pitch - this.#pitches[0]);
    if (error <= (limits.pitchError ?? Infinity)) this.#lastFollowed = now;
    return now - this.#lastFollowed > PITCH_ERROR_SECONDS
      ? `the pitch is ${figure(error, 2)}° from its set-point`
      : undefined;
  }
}

function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}
