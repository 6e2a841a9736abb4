import { basename } from "node:path";
import type { Playable } from "../adapters/file/playable.ts";
import { readBytes } from "../adapters/file/read.ts";
import type { FrameSeries } from "./wires/folder.ts";
import type { Signals } from "./wires/udp.ts";

/** A recorded series as a device's signals. Rows that the file lacks become lost packets. */
export function recordedSignals({ block }: Playable, rate: number): Signals {
  return {
    channels: block.channels,
    *samples() {
      let step = -1;
      for (const [row, time] of block.time.entries()) {
        step = Math.max(step + 1, Math.round(time * rate - 0.25));
        yield { step, values: block.values.map((values) => values[row]) };
      }
    },
  };
}

/** Recorded frames, byte for byte. */
export function recordedFrames(paths: readonly string[]): FrameSeries {
  return paths.map((path) => ({ name: basename(path), content: () => readBytes(path) }));
}
