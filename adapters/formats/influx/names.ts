import type { StreamInfo } from "../../../src/core/stream.ts";
import { distinctNames, quote } from "../../../src/core/words.ts";

// How streams are laid out in InfluxDB. docs/influx.md has the schema.

export interface SchemaOptions {
  /** Seconds over which a fast stream is summarised. */
  readonly interval: number;
  /** The fast streams that are written sample for sample all the same; or all, or none. */
  readonly everySample: boolean | readonly string[];
}

/** The tag on every point, and the measurement that describes each run. */
export const RUN = "run";
const SUMMARY_SUFFIXES = ["", ".min", ".max"];

const MAX_PLAIN_RATE = 100;
/** InfluxDB's own, and the tag: in version 3 a field cannot share a tag's name. */
const RESERVED_FIELDS = ["time", "_time", "_field", "_measurement", RUN];

export function isSummarised(
  { name, kind, rate = 0 }: StreamInfo,
  { everySample }: Pick<SchemaOptions, "everySample">,
): boolean {
  const isWanted = typeof everySample === "boolean" ? everySample : everySample.includes(name);
  // A file's rate is measured, and 100 Hz can come out a hair above.
  return kind === "block" && rate > MAX_PLAIN_RATE * 1.001 && !isWanted;
}

function wantedFields(stream: StreamInfo, options: SchemaOptions): string[] {
  const suffixes = isSummarised(stream, options) ? SUMMARY_SUFFIXES : [""];
  return stream.kind === "block"
    ? stream.channels.flatMap(({ name }) => suffixes.map((suffix) => name + suffix))
    : [];
}

/** A stream's fields, channel by channel. Versions differ on backslashes, so none is safe. */
export function fieldNames(stream: StreamInfo, options: SchemaOptions): string[] {
  const safe = wantedFields(stream, options).map((name) => name.replace(/[\\\p{Cc}]/gu, "_"));
  return distinctNames([...RESERVED_FIELDS, ...safe]).slice(RESERVED_FIELDS.length);
}

/** A sentence for each field that InfluxDB cannot take under its own name. */
export function renamings(streams: readonly StreamInfo[], options: SchemaOptions): string[] {
  return streams.flatMap((stream) => {
    const wanted = wantedFields(stream, options);
    return fieldNames(stream, options).flatMap((name, index) =>
      name === wanted[index]
        ? []
        : `InfluxDB cannot take the field ${quote(wanted[index])} of ${stream.name}, except as ${quote(name)}.`,
    );
  });
}

/** A text as a tag holds it, and as a query has to ask for it. */
export function tagText(text: string): string {
  return text.replaceAll("\\", "_");
}
