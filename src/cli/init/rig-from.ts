import { basename, dirname, extname, relative, resolve, sep } from "node:path";
import { Document, isMap, type Scalar } from "yaml";
import { ROUNDED_TIMES, roundingOf } from "../../../adapters/file/playable.ts";
import type { ReadOptions } from "../../../adapters/formats/registry.ts";
import type { Block } from "../../core/block.ts";
import { conversionFactor, fullTurnOf } from "../../core/units.ts";
import { distinctNames, figure } from "../../core/words.ts";
import { nodalChannels } from "../../rotor/blade-channels.ts";
import { RESERVED, RIG_VERSION } from "../../pipeline/rig/schema.ts";
import type { Found, FoundFrames, FoundSeries } from "./findings.ts";

export interface RigFacts extends ReadOptions {
  readonly out: string;
  readonly rate?: number;
  readonly frameRate?: number;
  readonly diameter?: number;
  readonly inflow?: number;
}

export interface WrittenRig {
  readonly text: string;
  /** The sources' names, in the order of what was found. */
  readonly names: readonly string[];
  /** What was assumed, and should be checked. */
  readonly advice: readonly string[];
}

const CHANNELS_ANALYSED = 4;
const FLIGHT_CHANNELS = ["x", "y", "z", "u", "v", "w"];
/** A clock that reads this much is Unix time. Files whose clocks start within the hour share it. */
const UNIX = { from: 1e9, apart: 3600 };

/** A rig that analyses these files at full speed. */
export function rigFrom(found: readonly Found[], facts: RigFacts): WrittenRig {
  const files = new Set(found.filter(({ kind }) => kind === "series").map(({ path }) => path));
  const names = distinctNames([
    ...RESERVED,
    ...found.map((own) => nameOf(own, files.size === 1)),
  ]).slice(RESERVED.length);
  const entries = found.map((own, index) => ({ own, name: names[index] }));
  const { diameter, inflow } = facts;
  const operators = entries.flatMap(({ own, name }) =>
    Object.entries(
      own.kind === "series" ? seriesOperators(own, name) : frameOperators(own, name, facts),
    ),
  );
  const sources = entries.map(({ own, name }) => {
    const leader = entries.find((other) => other.own === own || sharesClock(other.own, own));
    return [
      name,
      {
        ...sourceOf(own, facts),
        ...(leader?.own !== own && { align: { to: leader?.name, by: "clock" } }),
      },
    ] as const;
  });
  const rig = new Document({
    version: RIG_VERSION,
    name: basename(resolve(dirname(facts.out))).slice(0, 200) || "campaign",
    rotor: diameter && { diameter: `${diameter} m` },
    inflow: inflow && { speed: `${inflow} m/s` },
    sources: Object.fromEntries(sources),
    operators: Object.fromEntries(operators),
    outputs: { web: false },
  });
  rig.commentBefore =
    ' Analyses recorded files as fast as it can. "wakescope run" makes a run of them, which\n "wakescope report", "campaign" and "export" then take.';
  for (const key of [
    ...operators.map(([name]) => ["operators", name]),
    ...names.map((name) => ["sources", name, "align"]),
  ]) {
    const node = rig.getIn(key);
    if (isMap(node)) node.flow = true;
  }
  const unaligned = sources.filter(([, source]) => !("align" in source)).map(([name]) => name);
  const advice = entries.flatMap(({ own, name }) =>
    adviceOn(own, facts).map((line) => ({ name, line })),
  );
  for (const name of unaligned.slice(1))
    advice.push({
      name,
      line: `It is taken to start with ${unaligned[0]}. If not, add "offset: 1.5 s" or "align: { to: ${unaligned[0]}, by: trigger, with: CHANNEL }"; if it is of another run, give it a rig of its own.`,
    });
  const pairs = rig.get("sources");
  for (const { key } of isMap(pairs) ? pairs.items : []) {
    const lines = advice.filter(({ name }) => name === String(key)).map(({ line }) => ` ${line}`);
    if (lines.length > 0) (key as Scalar).commentBefore = lines.join("\n");
  }
  return {
    text: rig.toString({ lineWidth: 0 }),
    names,
    advice: advice.map(({ name, line }) => `${name}: ${line}`),
  };
}

/** A lone file's name is not taken, so that runs from several such files have the same streams and can be compared. */
function nameOf(own: Found, isLone: boolean): string {
  if (own.kind !== "series") return own.kind === "frames" ? "piv" : "tracks";
  const text =
    own.stream?.replace(/\/0$/, "") ?? (isLone ? "" : basename(own.path, extname(own.path)));
  return (
    text
      .replace(/[^\p{L}\p{N}_]+/gu, "-")
      .slice(-40)
      .replace(/^\P{L}+|-$/gu, "") || "signals"
  );
}

function sharesClock(a: Found, b: Found): boolean {
  if (a.kind !== "series" || b.kind !== "series" || !(Math.abs(a.start - b.start) < UNIX.apart))
    return false;
  return a.path === b.path || a.start > UNIX.from;
}

function sourceOf(
  own: Found,
  { out, rate, frameRate, time, decimal, dates, encoding }: RigFacts,
): object {
  const path = relative(dirname(resolve(out)), resolve(own.path)).replaceAll(sep, "/") || ".";
  const stated =
    own.kind === "series"
      ? hasFineTimes(own)
        ? undefined
        : (rate ?? (own.hasTime ? undefined : 1))
      : frameRate;
  return {
    ...{ adapter: "file", path },
    ...(own.kind === "series"
      ? { stream: own.stream, time, dates }
      : { kind: own.kind, pattern: own.pattern }),
    ...{ rate: stated && `${stated} Hz`, decimal, encoding, speed: "max" },
  };
}

function hasFineTimes({ hasTime, sample }: FoundSeries): boolean {
  return hasTime && roundingOf(sample.time) === undefined;
}

function adviceOn(own: Found, { rate, frameRate, diameter, inflow }: RigFacts): string[] {
  const isRateGuessed =
    !own.hasTime && (own.kind === "series" ? rate : own.count > 1 ? frameRate : 1) === undefined;
  const isUnscaled =
    own.kind !== "series" && (own.lengthUnit !== "m" || own.velocityUnit !== "m/s");
  return [
    isRateGuessed &&
      `It states no times, and is taken as 1 Hz. Give its rate, or ${own.kind === "series" ? "--rate" : "--frame-rate"}.`,
    own.kind === "series" && own.hasTime && !hasFineTimes(own) && !rate && ROUNDED_TIMES,
    isUnscaled &&
      (own.kind === "frames"
        ? 'It is not in metres and m/s, and nor will its results be. The operator "prepare" scales frames.'
        : 'It does not state metres and m/s. If it is in other units, give the operator "wake" a scale and a velocityScale.'),
    own.kind !== "series" &&
      own.isMixed &&
      "Two numbers vary in its files' names. If they are of several cases or positions, narrow the pattern to one.",
    own.kind === "tracks" &&
      !(diameter && inflow) &&
      "To work out the wake's power, give --diameter and --inflow.",
  ].flatMap((line) => (line ? line : []));
}

function seriesOperators({ sample, rate }: FoundSeries, input: string): Record<string, object> {
  const { channels } = sample;
  const azimuth = channels.find(
    ({ name, unit }) => /^azimuth$/i.test(name) && conversionFactor(unit, "deg"),
  );
  const varying = channels.filter((own, index) => own !== azimuth && varies(sample, index));
  const moments = varying.filter(({ name }) => /^RootM|thrust|moment/i.test(name));
  const analysed = [...new Set([...moments, ...varying])]
    .slice(0, CHANNELS_ANALYSED)
    .map(({ name }) => name);
  const isFlight = FLIGHT_CHANNELS.every((wanted, index) =>
    channels.some(
      ({ name, unit }) => name === wanted && conversionFactor(unit, index < 3 ? "m" : "m/s"),
    ),
  );
  const segment = Math.min(1024, 2 ** Math.floor(Math.log2(sample.time.length / 4)));
  if (rate === undefined) return {};
  return {
    ...(analysed.length > 0 &&
      segment >= 64 && {
        [`${input}-spectra`]: {
          use: "spectrum",
          input,
          channels: analysed,
          resolution: `${figure((1.01 * rate) / segment, 4)} Hz`,
          averages: 256,
        },
      }),
    ...(azimuth &&
      analysed.length > 0 && {
        [`${input}-by-azimuth`]: {
          use: "phaseAverage",
          input,
          channels: analysed,
          by: azimuth.name,
          bins: 36,
        },
      }),
    ...(azimuth &&
      nodalChannels(channels, 1).length > 1 && {
        [`${input}-blade`]: { use: "bladeMap", input, azimuth: azimuth.name },
      }),
    ...(isFlight && {
      [`${input}-encounters`]: { use: "encounters", input },
      [`${input}-legs`]: { use: "legs", input, encounters: `${input}-encounters` },
    }),
  };
}

/** Goes both up and down, has no gaps, and is no angle that wraps. */
function varies({ channels, values }: Block, column: number): boolean {
  const [own, turn] = [values[column], fullTurnOf(channels[column].unit)];
  return (
    own.every(
      (value, row) => Number.isFinite(value) && !(Math.abs(value - own[row - 1]) > turn / 2),
    ) &&
    own.some((value, row) => value < own[row - 1]) &&
    own.some((value, row) => value > own[row - 1])
  );
}

function frameOperators(
  { kind, count }: FoundFrames,
  input: string,
  { diameter, inflow }: RigFacts,
): Record<string, object> {
  if (kind === "tracks")
    return diameter && inflow ? { [`${input}-wake`]: { use: "wake", input, every: "1 h" } } : {};
  const [vortices, tracks] = [`${input}-vortices`, `${input}-tracks`];
  return {
    [vortices]: { use: "vortices", input },
    ...(count > 1 && {
      [tracks]: { use: "vortexTracks", input: vortices },
      [`${input}-statistics`]: { use: "vortexStatistics", input: tracks },
      [`${input}-means`]: { use: "meanFlow", input, tracks, every: "60 s" },
    }),
  };
}
