import { type Block, type Channel, emptyBlock } from "../../src/core/block.ts";
import { DeviceClock } from "../../src/core/device-clock.ts";
import type { Reporter } from "../../src/core/reporter.ts";
import { conversionFactor } from "../../src/core/units.ts";
import { plural, quote } from "../../src/core/words.ts";
import { parseJson } from "../formats/message/envelope.ts";
import { parseDateTime } from "../formats/text/dates.ts";
import { markShownBy, parseNumber } from "../formats/text/numbers.ts";
import type { MqttSourceOptions } from "./options.ts";

const MAX_MESSAGE_BYTES = 1e6;
/** A broker repeats only its last few messages, so a number further back than this is a restart. */
const REPEATS_REMEMBERED = 64;
/** A sensor's time that is this many seconds ahead of its arrival means that its clock was set. */
const CLOCK_JUMP = 5;

/** Reads another maker's messages: a number, a JSON object, or a list of objects. */
export class SensorReader {
  readonly #options: MqttSourceOptions;
  readonly #channels: readonly Channel[];
  readonly #reporter: Reporter;
  readonly #clock = new DeviceClock(0.005);
  #recent: { readonly number: number; readonly text: string }[] = [];
  #lastDeviceTime = Infinity;
  #lastTime = -Infinity;

  constructor(options: MqttSourceOptions, channels: readonly Channel[], reporter: Reporter) {
    this.#options = options;
    this.#channels = channels;
    this.#reporter = reporter;
  }

  /** Throws, in words that can follow a colon, if the message holds none of the channels. */
  read(message: Buffer, arrival: number): Block {
    if (message.length > MAX_MESSAGE_BYTES) throw new Error("it is over the limit of 1 MB");
    const text = new TextDecoder().decode(message).trim();
    const content = parseJson(text) ?? text;
    const records: unknown[] =
      Array.isArray(content) && content.every((entry) => typeof entry === "object")
        ? content
        : [content];
    const rows = records.map((record) => ({
      record,
      values: this.#valuesIn(record, text),
      deviceTime: this.#deviceTimeIn(record),
    }));
    const fresh = rows.filter(({ record }) => !this.#isRepeat(record));

    const block = emptyBlock(this.#channels, fresh.length);
    const newest = fresh.at(-1)?.deviceTime;
    if (newest !== undefined) this.#setClock(newest, arrival);
    fresh.forEach(({ record, values, deviceTime }, row) => {
      const estimate =
        deviceTime === undefined
          ? arrival - (fresh.length - 1 - row) / (this.#options.rate ?? Infinity)
          : this.#clock.toRunTime(deviceTime);
      const time = Math.max(this.#lastTime, estimate);
      this.#noteNumber(record, time);
      block.time[row] = this.#lastTime = time;
      values.forEach((value, channel) => (block.values[channel][row] = value));
    });
    if (newest !== undefined) this.#clock.observe(newest, arrival);
    return block;
  }

  #valuesIn(record: unknown, text: string): number[] {
    const { channels } = this.#options;
    const isBare = typeof record !== "object" && channels.length === 1;
    const values = channels.map(({ name, key = name }) =>
      toNumber(isBare ? record : valueAt(record, key)),
    );
    if (values.every((value) => value === undefined)) {
      throw new Error(
        `${quote(text)} has no number under ${channels
          .slice(0, 5)
          .map(({ name, key = name }) => quote(key))
          .join(", ")}`,
      );
    }
    return values.map((value) => value ?? NaN);
  }

  #deviceTimeIn(record: unknown): number | undefined {
    const { clock } = this.#options;
    if (!clock) return undefined;
    const value = valueAt(record, clock.key);
    const date =
      typeof value === "string" && /^\d{4}-/.test(value)
        ? parseDateTime(value, "dayFirst")
        : undefined;
    const time = date ?? (toNumber(value) ?? NaN) * (conversionFactor(clock.unit, "s") ?? NaN);
    if (!Number.isFinite(time)) throw new Error(`it has no time under ${quote(clock.key)}`);
    return time;
  }

  #setClock(deviceTime: number, arrival: number): void {
    const hasJumped =
      deviceTime < this.#lastDeviceTime || this.#clock.toRunTime(deviceTime) > arrival + CLOCK_JUMP;
    if (hasJumped) this.#clock.anchor(deviceTime, arrival);
    this.#lastDeviceTime = deviceTime;
  }

  #numberOf(record: unknown): number | undefined {
    return this.#options.counter === undefined
      ? undefined
      : toNumber(valueAt(record, this.#options.counter));
  }

  #isRepeat(record: unknown): boolean {
    const number = this.#numberOf(record);
    const isRepeat = this.#recent.some(
      (seen) => seen.number === number && seen.text === JSON.stringify(record),
    );
    if (isRepeat) this.#reporter.count("duplicates");
    return isRepeat;
  }

  #noteNumber(record: unknown, time: number): void {
    const number = this.#numberOf(record);
    if (number === undefined) return;
    const lost = number - 1 - (this.#recent.at(-1)?.number ?? NaN);
    if (lost >= 1) {
      this.#reporter.log({
        type: "gap",
        from: this.#lastTime,
        to: time,
        lost,
        message: `Lost ${plural(lost, "sample")} before number ${number}.`,
      });
    }
    this.#recent = [
      ...(lost < 0 ? [] : this.#recent.slice(1 - REPEATS_REMEMBERED)),
      { number, text: JSON.stringify(record) },
    ];
  }
}

/** The key is tried whole, and then as a path with dots. */
function valueAt(record: unknown, key: string): unknown {
  const own = (holder: unknown, name: string): unknown =>
    typeof holder === "object" && holder !== null && Object.hasOwn(holder, name)
      ? (holder as Record<string, unknown>)[name]
      : undefined;
  const whole = own(record, key);
  return whole === undefined ? key.split(".").reduce(own, record) : whole;
}

/** Null is a missing value. `1,234` is no number at all, since it could be either of two. */
function toNumber(value: unknown): number | undefined {
  if (value === null) return NaN;
  if (typeof value === "number" || typeof value === "boolean") return Number(value);
  if (typeof value !== "string") return undefined;
  const mark = markShownBy(value.trim());
  return mark === "ambiguous" ? undefined : parseNumber(value.trim(), mark ?? "point");
}
