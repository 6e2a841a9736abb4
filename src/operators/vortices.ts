import { concatMap, filter, type OperatorFunction, pipe } from "rxjs";
import { z } from "zod";
import type { RunEvent } from "../core/events.ts";
import type { Field } from "../core/field.ts";
import type { Offload, Task } from "../core/task.ts";
import { findVortices, type Vortex } from "../vortex/find.ts";
import { type OperatorDefinition, requireKind } from "./definition.ts";

/** The vortices of one frame, strongest first, at that frame's time. */
export interface VorticesEvent
  extends RunEvent, Pick<Field, "file" | "lengthUnit" | "velocityUnit"> {
  readonly type: "vortices";
  readonly vortices: readonly Vortex[];
}

export const FIND_VORTICES: Task<Field, Vortex[]> = {
  module: "dist/src/vortex/find.js",
  run: findVortices,
};

export function vortices(offload: Offload): OperatorFunction<Field, VorticesEvent> {
  return concatMap(async (field): Promise<VorticesEvent> => {
    const { time, file, lengthUnit, velocityUnit } = field;
    const found = await offload(FIND_VORTICES, { ...field, w: undefined });
    return {
      kind: "event",
      type: "vortices",
      time,
      file,
      lengthUnit,
      velocityUnit,
      vortices: found,
    };
  });
}

export const vorticesOperator: OperatorDefinition<{ readonly input: string }> = {
  options: z.strictObject({ input: z.string() }),
  plan: (options, input) => ({
    mode: "parallel",
    output: {
      kind: "event",
      rate: requireKind(input(options.input, "input"), "field", "input").rate,
    },
    create: ({ offload }) =>
      pipe(
        filter((item) => item.kind === "field"),
        vortices(offload),
      ),
  }),
};
