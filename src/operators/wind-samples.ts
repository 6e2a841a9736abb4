import type { Block } from "../core/block.ts";
import type { FlightSample } from "../flight/legs/finder.ts";
import { columnIn, type SampleStream } from "./channels.ts";

/** Returns what reads the samples of a stream like `wind`'s, which may lack the airspeed and the flags. A flagged one has no wind. */
export function windSamples({ channels }: SampleStream): (block: Block) => FlightSample[] {
  const columns = ["x", "y", "z", "u", "v", "w"].map((name, index) =>
    columnIn(channels, name, index < 3 ? "m" : "m/s", "input"),
  );
  const [airspeed, saturated, outOfRange] = ["airspeed", "saturated", "outOfRange"].map((wanted) =>
    channels.findIndex(({ name }) => name === wanted),
  );
  return ({ time, values }) =>
    Array.from(time, (seconds, row) => {
      const optional = (column: number): number => (column < 0 ? NaN : values[column][row]);
      const [isSaturated, isOutOfRange] = [optional(saturated) > 0, optional(outOfRange) > 0];
      const [x, y, z, u, v, w] = columns.map(({ index, factor }, part) =>
        part >= 3 && (isSaturated || isOutOfRange) ? NaN : values[index][row] * factor,
      );
      return {
        time: seconds,
        x,
        y,
        z,
        u,
        v,
        w,
        airspeed: optional(airspeed),
        isSaturated,
        isOutOfRange,
      };
    });
}
