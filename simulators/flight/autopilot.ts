import { common, type MavLinkData, minimal } from "node-mavlink";
import { frameWriter, MavFramer, messageOf } from "../../adapters/formats/mavlink/frames.ts";
import type { FlightState } from "./masc.ts";

/** Where the simulated turbine stands, and the metres per degree there. */
const SITE = { latitude: 53.62, longitude: 8.06, north: 111_297.9, east: 66_171.5 } as const;
export const SYSTEM = 7;
/** Its clock began this many seconds before the flight, and runs slow. */
const CLOCK = { start: 95, rate: 1 - 80e-6 };
/** Seconds between messages, until it is asked for others. */
const FIRST_INTERVAL = 0.25;
const TEXTS_KEPT = 100;

/** A Pixhawk's end of the link. It sends slowly until it is asked for more, and answers TIMESYNC. */
export class Autopilot {
  /** What it would pass on to a ground station. */
  readonly texts: string[] = [];
  readonly #framer = new MavFramer();
  readonly #write = frameWriter(SYSTEM, 1);
  readonly #streams = new Map(
    [minimal.Heartbeat, common.Attitude, common.GlobalPositionInt, common.GpsRawInt].map(
      ({ MSG_ID }) => [
        MSG_ID,
        { interval: MSG_ID === minimal.Heartbeat.MSG_ID ? 1 : FIRST_INTERVAL, due: 0 },
      ],
    ),
  );

  /** Returns its answers. */
  receive(bytes: Uint8Array, time: number): Buffer[] {
    return this.#framer.push(bytes).flatMap((frame) => {
      const command = messageOf(frame, common.CommandLong);
      const sync = messageOf(frame, common.TimeSync);
      const status = messageOf(frame, common.StatusText);
      const stream =
        command?.command === common.MavCmd.SET_MESSAGE_INTERVAL &&
        command.targetSystem === SYSTEM &&
        this.#streams.get(command._param1);
      if (stream) stream.interval = command._param2 / 1e6;
      if (status && this.texts.push(status.text) > TEXTS_KEPT) this.texts.shift();
      return sync?.tc1 === 0n
        ? this.#write(Object.assign(sync, { tc1: BigInt(Math.round(1e9 * clockAt(time))) }))
        : [];
    });
  }

  /** The frames that are due. */
  send(state: FlightState): Buffer[] {
    return [...this.#streams].flatMap(([id, stream]) => {
      if (state.time < stream.due - 1e-9) return [];
      stream.due = state.time + stream.interval;
      return this.#write(messageAbout(id, state));
    });
  }
}

function clockAt(time: number): number {
  return CLOCK.start + CLOCK.rate * time;
}

function messageAbout(
  id: number,
  { time, attitude: [roll, pitch, heading], rates, place, velocity }: FlightState,
): MavLinkData {
  const timeBootMs = Math.round(1e3 * clockAt(time));
  if (id === common.Attitude.MSG_ID) {
    const [rollspeed, pitchspeed, yawspeed] = rates;
    return Object.assign(new common.Attitude(), {
      timeBootMs,
      roll,
      pitch,
      yaw: Math.atan2(Math.sin(heading), Math.cos(heading)),
      rollspeed,
      pitchspeed,
      yawspeed,
    });
  }
  if (id === common.GlobalPositionInt.MSG_ID) {
    const [east, north, up] = place;
    return Object.assign(new common.GlobalPositionInt(), {
      timeBootMs,
      lat: Math.round(1e7 * (SITE.latitude + north / SITE.north)),
      lon: Math.round(1e7 * (SITE.longitude + east / SITE.east)),
      relativeAlt: Math.round(1e3 * up),
      // North, east and down, in cm/s.
      vx: Math.round(100 * velocity[1]),
      vy: Math.round(100 * velocity[0]),
      vz: Math.round(-100 * velocity[2]),
    });
  }
  if (id === common.GpsRawInt.MSG_ID)
    return Object.assign(new common.GpsRawInt(), { fixType: 3, satellitesVisible: 14 });
  return Object.assign(new minimal.Heartbeat(), {
    type: minimal.MavType.FIXED_WING,
    autopilot: minimal.MavAutopilot.ARDUPILOTMEGA,
    mavlinkVersion: 3,
  });
}
