import { InputError } from "../../../src/core/errors.ts";
import { plural } from "../../../src/core/words.ts";
import { bufferOf } from "../binary/bytes.ts";
import type { Series } from "../series/series.ts";
import { AircraftState } from "./aircraft.ts";
import { AIRCRAFT_CHANNELS } from "./channels.ts";
import { frameAt, type MavFrame } from "./frames.ts";

const STAMP_BYTES = 8;
/** A ground station's radio passes a position every half second or so, and loses some. */
const MAX_GAP_SECONDS = 2.5;

/** Each frame with the ground station's Unix time of its arrival. */
export function* framesInLog(log: Uint8Array): Iterable<{ frame: MavFrame; arrival: number }> {
  const bytes = bufferOf(log);
  for (let at = STAMP_BYTES; at < bytes.length; at++) {
    const frame = frameAt(bytes, at);
    if (typeof frame !== "object") continue;
    yield { frame, arrival: Number(bytes.readBigUInt64BE(at - STAMP_BYTES)) / 1e6 };
    at += frame.size + STAMP_BYTES - 1;
  }
}

/** A row for each attitude. Times are the autopilot's, moved to the ground station's clock where they begin. That clock may be set later on. */
export function parseTelemetryLog(log: Uint8Array): Series {
  const state = new AircraftState(MAX_GAP_SECONDS);
  const rows: (readonly number[])[] = [];
  let unread = log.length;
  let offset = NaN;
  let restarts = NaN;
  for (const { frame, arrival } of framesInLog(log)) {
    unread -= frame.size + STAMP_BYTES;
    if (!state.owns(frame)) continue;
    const ready = state.take(frame);
    if (state.time > -Infinity && state.restarts !== restarts) {
      offset = Math.max(arrival, rows.at(-1)?.[0] ?? 0) - state.time;
      restarts = state.restarts;
    }
    for (const row of ready) rows.push(row.with(0, row[0] + offset));
  }
  for (const row of state.release()) rows.push(row.with(0, row[0] + offset));
  if (rows.length === 0)
    throw new InputError("it is a MAVLink log without an autopilot's ATTITUDE messages.");
  const [time, ...values] = rows[0].map((_, column) =>
    Float64Array.from(rows, (row) => row[column]),
  );
  const notices: string[] = [];
  if (unread > 0)
    notices.push(
      `${plural(unread, "byte")} are damaged, or of messages that no known dialect has.`,
    );
  if (state.restarts > 0)
    notices.push(`The autopilot restarted ${plural(state.restarts, "time")}.`);
  return { kind: "series", rows: rows.length, time, channels: AIRCRAFT_CHANNELS, values, notices };
}
