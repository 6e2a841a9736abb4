import { z } from "zod";
import { blockFromRows, type Channel } from "../core/block.ts";
import { leapfrogOnset } from "../wake/tip-vortices.ts";
import { type OperatorDefinition, requireEvents, requireFact, type Round } from "./definition.ts";
import type { FrameTagsEvent } from "./frame-tags.ts";
import { processWith } from "./processor.ts";
import { pitchPhaseOf, Tagging } from "./tagged.ts";
import type { VorticesEvent } from "./vortices.ts";

const options = z.strictObject({
  input: z
    .string()
    .describe("The vortices of a plane through the rotor's axis, with x downstream."),
  tags: z
    .string()
    .optional()
    .describe("The plane's stream of frameTags, for the pitch phase and the case."),
  rotorX: z.number().default(0).describe("The rotor's x in the frames, in metres."),
});

const CHANNELS: readonly Channel[] = [
  { name: "diameters", unit: "" },
  { name: "pitchPhase", unit: "deg" },
  { name: "case", unit: "", isDiscrete: true },
];
const MAX_WAITING = 10_000;

export const leapfrogOperator: OperatorDefinition<z.output<typeof options>> = {
  options: options.describe(
    "Finds in each frame how many diameters behind the rotor the tip vortices begin to leapfrog.",
  ),
  plan(settings, input, { rotor }) {
    const { rate } = requireEvents(input(settings.input, "input"), "vortices", "input");
    if (settings.tags !== undefined)
      requireEvents(input(settings.tags, "tags"), "frameTags", "tags");
    const diameter = requireFact(rotor.diameter, "rotor.diameter");
    return {
      mode: "lockstep",
      output: { kind: "block", channels: CHANNELS, rate },
      create: ({ reporter }) =>
        processWith(() => {
          const tagging = new Tagging<VorticesEvent>(
            reporter,
            ({ length }) => length > MAX_WAITING,
          );
          let latest = -Infinity;
          return {
            push({ items }: Round) {
              const [frames, tags] = items as readonly [VorticesEvent[], FrameTagsEvent[]?];
              const rows = (
                tags
                  ? tagging.pair(frames, tags)
                  : frames.map((frame) => [frame, undefined] as const)
              ).flatMap(([{ time, file, vortices, lengthUnit }, own = {}]) => {
                if (lengthUnit !== "m")
                  reporter.fault(
                    "unit",
                    `${file} is not in metres. Give its frames a scale with prepare.`,
                  );
                // Samples are in order, and a frame may come late.
                if (time <= latest) return [];
                latest = time;
                const onset = lengthUnit === "m" ? leapfrogOnset(vortices) : NaN;
                return [
                  [
                    time,
                    (onset - settings.rotorX) / diameter,
                    pitchPhaseOf(own),
                    own["control.case"] ?? 1,
                  ],
                ];
              });
              return [blockFromRows(CHANNELS, rows)];
            },
          };
        }),
    };
  },
};
