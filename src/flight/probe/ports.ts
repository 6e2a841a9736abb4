import { InputError } from "../../core/errors.ts";
import { meanOf } from "../../numerics/moments.ts";
import type { Port } from "./calibration.ts";

/** Tells which of five columns is which port, from how they follow the angles. Labels differ from maker to maker. */
export function identifyPorts(
  pressures: readonly Float64Array[],
  attack: Float64Array,
  sideslip: Float64Array,
): Record<Port, number> {
  const overMean = pressures.map((own) =>
    own.map(
      (value, row) =>
        value - pressures.reduce((sum, port) => sum + port[row], 0) / pressures.length,
    ),
  );
  const greatest = (values: readonly number[]): number => values.indexOf(Math.max(...values));
  const [[bottom, top], [right, left]] = [attack, sideslip].map((angles) => {
    const middle = meanOf(angles);
    const slopes = overMean.map((own) =>
      meanOf(own.map((value, row) => value * (angles[row] - middle))),
    );
    return [greatest(slopes), greatest(slopes.map((slope) => -slope))];
  });
  const rest = [...pressures.keys()].filter((index) => ![bottom, top, right, left].includes(index));
  if (rest.length === 1) return { centre: rest[0], top, bottom, right, left };
  throw new InputError(
    "its pressures do not follow the angles as a centre and two pairs of opposite ports would. Both angles have to vary, over an area.",
  );
}
