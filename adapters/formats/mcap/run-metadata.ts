import { z } from "zod";
import { InputError } from "../../../src/core/errors.ts";
import type { RunInfo } from "../../../src/core/sink.ts";

const FORMAT_VERSION = 1;
/** The name of the metadata record that opens every segment. */
export const RUN_METADATA = "wakescope.run";

const channel = z.object({
  name: z.string(),
  unit: z.string(),
  role: z.enum(["counter", "clock"]).optional(),
  isDiscrete: z.boolean().optional(),
});
const shape = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("block"), channels: z.array(channel) }),
  z.object({ kind: z.enum(["field", "tracks", "event"]) }),
]);
const stream = z
  .object({
    name: z.string(),
    role: z.enum(["source", "result", "system"]),
    producer: z.string(),
    inputs: z.array(z.string()),
    rate: z.number().optional(),
    actions: z.record(z.string(), z.array(z.string())).optional(),
    reads: z.record(z.string(), z.string()).optional(),
    outline: z.array(z.tuple([z.number(), z.number()])).optional(),
    remakes: z.array(z.string()).optional(),
    summarises: z.array(channel).optional(),
  })
  .and(shape);
const json = z.string().transform((text): unknown => JSON.parse(text));
const metadata = z.object({
  id: z.string().optional(),
  name: z.string(),
  version: z.string(),
  startTime: z.string().regex(/^\d+$/).transform(BigInt),
  rig: z.string(),
  files: json.pipe(z.record(z.string(), z.string())).optional(),
  streams: json.pipe(z.array(stream)),
  replayOf: z.string().optional(),
});

export function encodeRunInfo(run: RunInfo): Map<string, string> {
  const { startTime, streams, files, ...texts } = run;
  const entries = {
    format: String(FORMAT_VERSION),
    ...texts,
    startTime: String(startTime),
    streams: JSON.stringify(streams),
    files: files && JSON.stringify(files),
  };
  return new Map(
    Object.entries<string | undefined>(entries).filter(
      (entry): entry is [string, string] => entry[1] !== undefined,
    ),
  );
}

export function decodeRunInfo(entries: ReadonlyMap<string, string>): RunInfo {
  const format = entries.get("format");
  if (Number(format) > FORMAT_VERSION) {
    throw new InputError(
      `it has recording format ${format}, and this Wakescope reads up to ${FORMAT_VERSION}. Install a newer one.`,
    );
  }
  const parsed = metadata.safeParse(Object.fromEntries(entries));
  if (!parsed.success) throw new Error("the description of the run is damaged");
  return parsed.data;
}
