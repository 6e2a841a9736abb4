import { parse } from "node:path";
import { readDataFile } from "../../../adapters/file/read.ts";
import type { ReadOptions } from "../../../adapters/formats/registry.ts";
import type { Series } from "../../../adapters/formats/series/series.ts";
import { openRecording } from "../../../adapters/recording/reader.ts";
import { floodFilter } from "../../core/events.ts";
import { countValid, type Field, spacingOf } from "../../core/field.ts";
import { figure, plural } from "../../core/words.ts";
import { meanOf, MomentAccumulator } from "../../numerics/moments.ts";
import { type ChannelSummary, summariseChannel, summariseRun } from "../../pipeline/summary.ts";
import { isFolder } from "../frame-paths.ts";
import { formatEvent, formatTable, print, printJson, remark } from "../terminal.ts";

/** One finding, for programs and for people. */
interface Description {
  readonly json: object;
  readonly text: string;
  readonly remarks?: readonly string[];
}

const ROW_NOUNS = { block: "sample", field: "frame", tracks: "snapshot", event: "event" };
const LOG_LINES_SHOWN = 50;

export async function inspect(
  path: string,
  flags: ReadOptions & { readonly json?: boolean },
): Promise<void> {
  const {
    json,
    text,
    remarks = [],
  } = (await isFolder(path)) ? await describeRun(path) : await describeFile(path, flags);
  if (flags.json) printJson(json);
  else print(text);
  for (const line of remarks) remark(`${path}: ${line}`);
}

async function describeFile(path: string, options: ReadOptions): Promise<Description> {
  const content = await readDataFile(path, options);
  return content.kind === "frame"
    ? describeField(content.field)
    : describeSeries(parse(path).name, content);
}

function describeField({ file, x, y, u, v, w, lengthUnit, velocityUnit }: Field): Description {
  const valid = countValid({ u });
  const mean = { u: meanOf(u), v: meanOf(v), ...(w && { w: meanOf(w) }) };
  const range = (axis: Float64Array): string =>
    `${figure(axis[0])} to ${figure(axis[axis.length - 1])} by ${figure(spacingOf(axis))} [${lengthUnit}]`;
  const facts = [
    ["  x", range(x)],
    ["  y", range(y)],
    ["  valid", `${plural(valid, "vector")} (${figure((100 * valid) / u.length, 3)} %)`],
    ...Object.entries(mean).map(([name, value]) => [
      `  mean ${name}`,
      `${figure(value)} [${velocityUnit}]`,
    ]),
  ];
  return {
    json: {
      kind: "field",
      shape: [x.length, y.length],
      spacing: [spacingOf(x), spacingOf(y)],
      lengthUnit,
      velocityUnit,
      valid,
      mean,
    },
    text: `${file}: a velocity field of ${x.length} × ${y.length} vectors\n${formatTable(facts)}`,
  };
}

function describeSeries(
  name: string,
  { rows, time, channels, values, notices }: Series,
): Description {
  const summaries = channels.map((channel, index) =>
    summariseChannel(channel, new MomentAccumulator().add(values[index])),
  );
  const duration = time && time[rows - 1] - time[0];
  const span = duration === undefined ? "with no time column" : `over ${figure(duration, 6)} s`;
  return {
    json: { kind: "series", streams: [{ name, rows, duration, channels: summaries }] },
    text: `${name}: ${plural(rows, "row")} ${span}\n${channelTable(summaries)}`,
    remarks: notices,
  };
}

async function describeRun(folder: string): Promise<Description> {
  const run = await summariseRun(await openRecording(folder));
  const ending = run.ending === "unfinished" ? "unfinished (killed, or still running)" : run.ending;
  const origin = run.replayOf === undefined ? "" : `, a replay of ${run.replayOf}`;
  const streams = run.streams
    .filter(({ role }) => role !== "system")
    .map(
      ({ name, kind, rows, channels }) =>
        `${name}: ${plural(rows, ROW_NOUNS[kind])}${channels.length > 0 ? `\n${channelTable(channels)}` : ""}`,
    );
  const log = run.events.filter(floodFilter()).slice(-LOG_LINES_SHOWN).map(formatEvent);
  const logTitle =
    log.length < run.events.length
      ? `Log (${log.length} of ${run.events.length} lines; --json has all):`
      : "Log:";
  const title = `${run.name}${origin}: started ${run.startTime}, ${figure(run.duration)} s, ${ending}`;
  return {
    json: run,
    text: [title, ...streams, [logTitle, ...log].join("\n")].join("\n\n"),
    remarks: run.damage,
  };
}

function channelTable(channels: readonly ChannelSummary[]): string {
  const rows = channels.map(({ name, unit, mean, sd, min, max, count }) => [
    `  ${name}`,
    unit,
    ...[mean, sd, min, max].map((value) => figure(value, 5)),
    String(count),
  ]);
  return formatTable([["  channel", "unit", "mean", "sd", "min", "max", "count"], ...rows], 2);
}
