import { type Playable, toPlayable } from "../../adapters/file/playable.ts";
import type { Series } from "../../adapters/formats/series/series.ts";
import { type Block, type Channel, sliceBlock } from "../core/block.ts";
import { InputError } from "../core/errors.ts";
import type { Item, StreamInfo } from "../core/stream.ts";
import { UNKNOWN_UNIT } from "../core/units.ts";
import { namedLike } from "../core/words.ts";
import { type FileRig, fileGraph } from "./file-graph.ts";
import { channelNamed } from "./file-operators.ts";
import { remark, showProgress } from "./terminal.ts";

/** A channel that a command wants: its column in the file, and the unit to assume if that states none. */
export interface Wanted {
  readonly column?: string;
  readonly unit: string;
  readonly isNeeded?: boolean;
}

const ROWS_PER_BLOCK = 1000;

/** The wanted columns of a series, under the names that they are wanted by. Its times begin at zero. */
export function pickChannels(
  series: Series,
  wanted: Readonly<Record<string, Wanted>>,
  rate: number | undefined,
  warn: (message: string) => void,
): Playable {
  const assumed: string[] = [];
  const picked = Object.entries(wanted).flatMap(
    ([name, { column, unit, isNeeded }]): [Channel, Float64Array][] => {
      const isThere = namedLike(series.channels, name).length > 0;
      if (column === undefined && !isThere && !isNeeded) return [];
      const channel = channelNamed(series.channels, column ?? name);
      if (channel.unit === UNKNOWN_UNIT && unit !== "") assumed.push(`${channel.name} [${unit}]`);
      return [
        [
          { name, unit: channel.unit === UNKNOWN_UNIT ? unit : channel.unit },
          series.values[series.channels.indexOf(channel)],
        ],
      ];
    },
  );
  if (assumed.length > 0) warn(`These state no unit, and are taken as ${assumed.join(", ")}.`);
  const playable = toPlayable(
    {
      ...series,
      channels: picked.map(([channel]) => channel),
      values: picked.map(([, values]) => values),
    },
    rate,
  );
  if (playable.rate === undefined) throw new InputError("its time never advances.");
  return playable;
}

/** Plays samples, as the stream `file`, through operators. */
export async function playThrough(
  { block, rate }: Playable,
  rig: Omit<FileRig, "sources">,
  warn: (message: string) => void,
): Promise<Map<string, Item[]>> {
  const source: StreamInfo = {
    kind: "block",
    channels: block.channels,
    rate,
    name: "file",
    role: "source",
    producer: "file",
    inputs: [],
  };
  const results = new Map(Object.keys(rig.operators).map((name): [string, Item[]] => [name, []]));
  const graph = fileGraph(
    { ...rig, sources: [source] },
    (item, name) => results.get(name)?.push(item),
    warn,
  );
  for (let from = 0; from < block.time.length; from += ROWS_PER_BLOCK) {
    const piece: Block = sliceBlock(block, from, from + ROWS_PER_BLOCK);
    graph.push(source.name, piece);
    // A file has nothing to wait for, so the clock stands still.
    graph.tick({ kind: "event", type: "tick", time: -Infinity });
    if (from % (100 * ROWS_PER_BLOCK) === 0) showProgress(from, block.time.length);
  }
  await graph.finish();
  showProgress(0, 0);
  return results;
}

/** Runs a command on a file. Its name goes before each complaint and warning. */
export async function aboutFile(
  path: string,
  notices: readonly string[],
  work: (warn: (message: string) => void) => Promise<void>,
): Promise<void> {
  const warnings = new Set(notices);
  try {
    await work((message) => warnings.add(message));
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  } finally {
    for (const warning of warnings) remark(`${path}: ${warning}`);
  }
}
