import { openRecording } from "../../adapters/recording/reader.ts";
import type { LogEvent } from "../../src/core/events.ts";
import { figure } from "../../src/core/words.ts";
import type { Device } from "./devices.ts";

/** When a run was listening, in the lab's time. */
export interface Life {
  readonly folder: string;
  readonly from: number;
  readonly to: number;
}

export interface Audit {
  /** By source. */
  readonly recorded: Record<string, number>;
  readonly inGaps: number;
  /** The seconds that each source lacks at the run's start, and at its end. */
  readonly lacks: readonly { source: string; first: number; last: number }[];
  readonly hasEnded: boolean;
  readonly problems: string[];
}

type Gap = LogEvent & { type: "gap" };

interface Sample {
  readonly number: number;
  readonly time: number;
}

/** The samples on either side of missing ones. */
interface Hole {
  readonly source: string;
  readonly before: Sample;
  readonly after: Sample;
}

/** Seconds by which a missing sample's time may be misjudged from its neighbours'. */
const JITTER = 0.1;

/** Checks that each sample from a source's first to its last is recorded once, in order, or is inside a reported gap. */
export async function audit(life: Life, devices: Record<string, Device>): Promise<Audit> {
  const recording = await openRecording(life.folder);
  const [holes, gaps, problems] = [[] as Hole[], [] as Gap[], [] as string[]];
  const spans = new Map<string, { first: Sample; last: Sample; count: number }>();
  let hasEnded = false;
  for await (const { stream, item } of recording.items()) {
    if (item.kind === "event" && item.type === "gap") gaps.push(item as Gap);
    hasEnded ||= item.kind === "event" && item.type === "end";
    if (stream.role !== "source") continue;
    let row = 0;
    for (const number of devices[stream.name].numbersIn(item)) {
      const sample = { number, time: item.kind === "block" ? item.time[row++] : item.time };
      const span = spans.get(stream.name) ?? { first: sample, last: sample, count: 0 };
      spans.set(stream.name, span);
      if (span.count++ > 0 && !(number > span.last.number && sample.time >= span.last.time))
        problems.push(`${stream.name}: ${place(sample)} follows ${place(span.last)}.`);
      else if (number > span.last.number + 1)
        holes.push({ source: stream.name, before: span.last, after: sample });
      span.last = sample;
    }
  }
  const gapsBefore = new Map(gaps.map((gap) => [`${gap.origin} ${gap.to}`, gap]));
  const ofDisk = gaps.filter(({ origin }) => origin === "output.recording");
  for (const hole of holes) {
    const own = gapsBefore.get(`${hole.source} ${hole.after.time}`);
    const { source, before, after } = hole;
    if (own?.from === before.time || ofDisk.some((gap) => covers(gap, hole))) continue;
    problems.push(`${source}: no gap is reported between ${place(before)} and ${place(after)}.`);
  }
  const lacks = Object.entries(devices).map(([source, { rate }]) => {
    const { first, last } = spans.get(source) ?? {};
    const next = Math.max(life.from, ((last?.number ?? 0) + 1) / rate);
    const start = first ? (first.number - 1) / rate : life.from;
    return { source, first: Math.max(0, start - life.from), last: Math.max(0, life.to - next) };
  });
  return {
    recorded: Object.fromEntries([...spans].map(([name, { count }]) => [name, count])),
    inGaps: holes.reduce((sum, { before, after }) => sum + after.number - before.number - 1, 0),
    lacks,
    hasEnded,
    // A kill may cut the last write short.
    problems: [...problems, ...(hasEnded ? recording.damage : [])],
  };
}

function covers({ from, to }: Gap, { before, after }: Hole): boolean {
  const step = (after.time - before.time) / (after.number - before.number);
  return from <= before.time + step + JITTER && to >= after.time - step - JITTER;
}

function place({ number, time }: Sample): string {
  return `sample ${number} at ${figure(time, 7)} s`;
}
