import { existsSync } from "node:fs";
import { Document, visit } from "yaml";
import { framePaths, isFolder } from "../../adapters/folder/frame-files.ts";
import { type Playable, toPlayable } from "../../adapters/file/playable.ts";
import { readDataFile } from "../../adapters/file/open.ts";
import type { ReadOptions } from "../../adapters/formats/registry.ts";
import { FLEXIBILITIES, type Flexibility, rotorSignals } from "../../simulators/blade/rotor.ts";
import { genericBlade } from "../../simulators/blade/generic.ts";
import { readAeroDyn } from "../../simulators/blade/aerodyn.ts";
import type { BoxOptions } from "../../simulators/dic/box.ts";
import { bertFrames, metuFrames } from "../../simulators/piv/index.ts";
import { recordedFrames, recordedSignals } from "../../simulators/recorded.ts";
import { tunnelFrames, tunnelSignals } from "../../simulators/tunnel/index.ts";
import type { FrameSeries } from "../../simulators/wires/folder.ts";
import type { Playback } from "../../simulators/wires/playback.ts";
import type { Signals } from "../../simulators/wires/udp.ts";
import { inFile, InputError } from "../core/errors.ts";
import { UNKNOWN_UNIT } from "../core/units.ts";
import { distinctNames, figure, quote } from "../core/words.ts";
import type { Rig } from "../pipeline/rig/parse.ts";
import { RIG_VERSION } from "../pipeline/rig/schema.ts";
import { startMowito, startRingWake } from "./mowito-scenario.ts";
import { readTemplate } from "./templates.ts";

/** What `simulate` plays. */
export interface Scenario {
  /** The text of a rig that receives it. */
  readonly rig: string;
  /** How many of its frames stay in the folder. An endless scenario must not fill the disk. */
  readonly framesKept: number;
  start(stage: Stage): Devices | Promise<Devices>;
}

export interface Stage {
  readonly rig: Rig;
  /** Frames per second. */
  readonly frameRate: number;
  readonly playback: Playback;
}

export interface Devices {
  readonly signals?: (rate: number) => Signals;
  readonly frames?: FrameSeries;
  readonly tracks?: FrameSeries;
  /** For devices that have wires of their own. Resolves to the number of samples sent. */
  readonly play?: () => Promise<number>;
  readonly stop?: () => void;
}

export interface ScenarioOptions extends ReadOptions {
  readonly seed: number;
  /** Samples per second, for a series without a time column. */
  readonly rate?: number;
  readonly box: BoxOptions["follows"];
  /** A folder of AeroDyn tables, for the blade-element rotor. */
  readonly blade?: string;
}

interface Simulated {
  /** The example rig that receives it. */
  readonly template: string;
  readonly start: (stage: Stage, options: ScenarioOptions) => Devices | Promise<Devices>;
}

function metu(hasWinglets: boolean): Simulated {
  return {
    template: "metu",
    start: ({ frameRate }, { seed }) => ({ frames: metuFrames(seed, frameRate, hasWinglets) }),
  };
}

function rotor(flexibility: Flexibility): Simulated {
  return {
    template: "blade",
    async start(_, { seed, blade: folder }) {
      const blade = folder === undefined ? genericBlade() : await readAeroDyn(folder);
      return { signals: (rate) => rotorSignals(blade, flexibility, rate, seed) };
    },
  };
}

export const SIMULATED: ReadonlyMap<string, Simulated> = new Map(
  Object.entries<Simulated>({
    tunnel: { template: "tunnel", start: startTunnel },
    dic: { template: "dic", start: startMowito },
    bert: {
      template: "bert",
      start: ({ frameRate }, { seed }) => ({ frames: bertFrames(seed, frameRate) }),
    },
    metu: metu(false),
    "metu-winglet": metu(true),
    wake: { template: "wake", start: startRingWake },
    ...Object.fromEntries(FLEXIBILITIES.map((name) => [name, rotor(name)])),
    flight: {
      template: "flight",
      start: async (stage, { seed }) =>
        (await import("./flight-scenario.ts")).startFlight(stage, seed),
    },
  }),
);

function startTunnel({ frameRate }: Stage, { seed }: ScenarioOptions): Devices {
  return { signals: (rate) => tunnelSignals(seed, rate), frames: tunnelFrames(seed, frameRate) };
}

/** `names` is one of those, or else a recorded series and any frames or folders of frames. */
export async function loadScenario(
  names: readonly string[],
  options: ScenarioOptions,
): Promise<Scenario> {
  const simulated = names.length === 1 ? SIMULATED.get(names[0]) : undefined;
  if (simulated)
    return {
      rig: await readTemplate(simulated.template),
      framesKept: 100,
      start: (stage) => simulated.start(stage, options),
    };
  const frames: string[] = [];
  let series: Playable | undefined;
  for (const name of names) {
    if (!existsSync(name))
      throw new InputError(
        `${quote(name)} is neither a file nor a scenario. The built-in scenarios are: ${[...SIMULATED.keys()].join(", ")}.`,
      );
    const content = (await isFolder(name)) ? undefined : await readDataFile(name, options);
    if (content?.kind !== "series") frames.push(...(await framePaths(name)));
    else if (series) throw new InputError(`${name} is a second series. One is played at a time.`);
    else series = inFile(name, () => toPlayable(content, options.rate));
  }
  return {
    rig: rigFor(series, frames.length > 0),
    start: () => ({
      signals: series && ((rate) => recordedSignals(series, agreedRate(series, rate))),
      frames: frames.length > 0 ? recordedFrames(frames) : undefined,
    }),
    framesKept: Infinity,
  };
}

function agreedRate({ rate: own }: Playable, rigs: number): number {
  if (own === undefined || Math.abs(rigs / own - 1) < 0.01) return own ?? rigs;
  throw new InputError(
    `The series has ${figure(own, 6)} samples per second, and the rig expects ${figure(rigs, 6)}. Change the rig's rate.`,
  );
}

function rigFor(series: Playable | undefined, hasFrames: boolean): string {
  const channels = series?.block.channels ?? [];
  const counter = distinctNames([...channels.map(({ name }) => name), "step"]).at(-1);
  const fields = channels.map(({ name, unit }) => ({
    name,
    type: "float64",
    ...(unit !== UNKNOWN_UNIT && { unit }),
  }));
  const packet = {
    byteOrder: "big",
    fields: [{ name: counter, type: "uint32", role: "counter" }, ...fields],
  };
  const rig = new Document({
    version: RIG_VERSION,
    name: "playback",
    sources: {
      turbine: series && {
        adapter: "udp",
        listen: "127.0.0.1:25000",
        rate: `${series.rate ?? 1} Hz`,
        packet,
      },
      piv: hasFrames ? { adapter: "folder", path: "./piv-export" } : undefined,
    },
    operators: {
      stats: series && { use: "rolling", input: "turbine", window: "1 s" },
      tip: hasFrames ? { use: "vortices", input: "piv" } : undefined,
    },
  });
  visit(rig, { Map: (_, node) => void (node.flow = node.has("type") || node.has("use")) });
  return rig.toString();
}
