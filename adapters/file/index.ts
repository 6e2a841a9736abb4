import { resolve } from "node:path";
import { from } from "rxjs";
import { z } from "zod";
import { type Block, countUpTo, sliceBlock } from "../../src/core/block.ts";
import { inFile } from "../../src/core/errors.ts";
import { quantity } from "../../src/core/options.ts";
import type { Reporter } from "../../src/core/reporter.ts";
import {
  defaultStaleAfter,
  type SourceAdapter,
  type SourceContext,
} from "../../src/core/source.ts";
import { sleep } from "../../src/core/time.ts";
import { plural } from "../../src/core/words.ts";
import { GAP_STEPS, type Playable, toPlayable } from "./playable.ts";
import { readSeries } from "./read.ts";

const options = z.strictObject({
  path: z.string().min(1).describe("Delimited text, OpenFAST's .out or .outb, or a MAVLink .tlog."),
  speed: z
    .union([z.number().positive(), z.literal("max")], {
      error: "Expected a positive number, or max.",
    })
    .default(1)
    .describe("A multiple of real time, or max."),
  time: z
    .string()
    .optional()
    .describe("The column that holds the time. Default: the one named like time."),
  rate: quantity("frequency").optional().describe("Samples per second, in place of a time column."),
  decimal: z
    .enum(["point", "comma"])
    .optional()
    .describe("The decimal mark, if the data cannot tell."),
});

const PACE_SECONDS = 0.02;
const MAX_BLOCK_VALUES = 65_536;
/** Files played at full speed advance by the same time per turn, and so stay in step. */
const FULL_SPEED_SECONDS = 1;

/** A recorded series, played from the run's start. */
export const fileSource: SourceAdapter<z.output<typeof options>> = {
  options,
  async create(settings, rigFolder) {
    const path = resolve(rigFolder, settings.path);
    const series = await readSeries(path, settings);
    const playable = inFile(path, () => toPlayable(series, settings.rate));
    const speed = settings.speed === "max" ? Infinity : settings.speed;
    return {
      shape: { kind: "block", channels: series.channels, rate: playable.rate },
      staleAfter: defaultStaleAfter(playable.rate && playable.rate * speed, 2),
      open(context) {
        for (const message of series.notices) context.reporter.log({ type: "notice", message });
        return {
          description: `playing ${plural(series.rows, "row")} of ${path}`,
          items: from(play(playable, speed, context)),
        };
      },
    };
  },
};

async function* play(
  { block, rate }: Playable,
  speed: number,
  context: SourceContext,
): AsyncGenerator<Block> {
  const { clock, stopping } = context;
  const maxRows = Math.ceil(MAX_BLOCK_VALUES / block.channels.length);
  let next = 0;
  while (next < block.time.length) {
    await context.untilRoom();
    if (stopping.aborted) return;
    const due = speed === Infinity ? block.time[next] + FULL_SPEED_SECONDS : clock.now() * speed;
    const end = Math.min(countUpTo(block.time, due), next + maxRows);
    if (end > next) {
      reportGaps(block.time.subarray(Math.max(0, next - 1), end), rate, context.reporter);
      yield sliceBlock(block, next, end);
    }
    if (speed < Infinity && end - next < maxRows) await sleep(PACE_SECONDS, stopping);
    next = end;
  }
}

function reportGaps(times: Float64Array, rate: number | undefined, reporter: Reporter): void {
  for (let row = 1; row < times.length && rate; row++) {
    const steps = (times[row] - times[row - 1]) * rate;
    if (steps <= GAP_STEPS) continue;
    const [from, to] = times.subarray(row - 1);
    const message = `The file has no rows between ${from.toFixed(4)} s and ${to.toFixed(4)} s.`;
    reporter.log({ type: "gap", from, to, lost: Math.round(steps) - 1, message });
  }
}
