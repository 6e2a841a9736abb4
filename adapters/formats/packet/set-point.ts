import { z } from "zod";
import type { SetPoint } from "../../../src/core/set-point.ts";

// Users' Simulink models depend on this layout, which docs/control.md states. It cannot change.

const INTEGERS = ["heartbeat", "session", "state"] as const;
const FLOATS = [
  "pitch1",
  "pitch2",
  "pitch3",
  "torque",
  "mean",
  "amplitude",
  "helix",
  "frequency",
  "phase",
  "torqueGain",
] as const;

const ECHO_OFFSET = 4 * (INTEGERS.length + FLOATS.length);
export const SET_POINT_BYTES = ECHO_OFFSET + 8;

export const byteOrderOption = z
  .enum(["big", "little"])
  .default("big")
  .describe("The byte order of the set-points' packet.");

export function encodeSetPoint(setPoint: SetPoint, littleEndian: boolean): Uint8Array {
  const view = new DataView(new ArrayBuffer(SET_POINT_BYTES));
  INTEGERS.forEach((key, index) => view.setUint32(4 * index, setPoint[key], littleEndian));
  FLOATS.forEach((key, index) =>
    view.setFloat32(4 * (INTEGERS.length + index), setPoint[key], littleEndian),
  );
  view.setFloat64(ECHO_OFFSET, setPoint.echo, littleEndian);
  return new Uint8Array(view.buffer);
}
