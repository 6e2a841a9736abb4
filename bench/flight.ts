import { openRecording } from "../adapters/recording/reader.ts";
import { simulateLeg } from "../simulators/flight/leg.ts";
import { MASC } from "../simulators/flight/masc.ts";
import { Random } from "../simulators/random.ts";
import { loadRig } from "../src/cli/wiring.ts";
import { packageFile } from "../src/core/package-files.ts";
import { monotonicSeconds, sleep } from "../src/core/time.ts";
import { EncounterDetector } from "../src/flight/encounter/detector.ts";
import type { Encounter } from "../src/flight/encounter/encounter.ts";
import { medianInPlace } from "../src/numerics/median.ts";
import { aircraftFor, flightChain } from "./flight-chain.ts";
import { startSubject } from "./processes.ts";
import type { Result } from "./result.ts";

const LIVE_SECONDS = 50;
const FLOWN_SECONDS = 600;
const LEGS = 500;

/** `demo flight`, with its recording and its page. The simulator is another process. */
async function live(): Promise<Result[]> {
  const subject = await startSubject("dist/src/cli/main.js", [
    "demo",
    "flight",
    "--json",
    "--listen",
    "127.0.0.1:0",
  ]);
  await sleep(LIVE_SECONDS);
  const { peakMegabytes } = await subject.usage();
  await subject.stop();
  const delays: number[] = [];
  for await (const { stream, item, arrival } of (
    await openRecording(subject.greeting.recording)
  ).items())
    if (stream.name === "encounters" && item.kind === "event") delays.push(arrival - item.time);
  return [
    {
      name: `longest delay of ${delays.length} encounters, s`,
      value: delays.length > 0 ? Math.max(...delays) : NaN,
      baseline: NaN,
      atMost: 0.5,
    },
    { name: "peak memory, MB", value: peakMegabytes, baseline: NaN, atMost: 150 },
  ];
}

async function speed(): Promise<Result> {
  const rig = await loadRig(packageFile("examples/flight.yaml"));
  const [aircraft, take] = [aircraftFor(rig, 1), flightChain(rig, () => undefined)];
  let busy = 0;
  for (let second = 0; second < FLOWN_SECONDS; second++) {
    const outputs = Array.from({ length: MASC.rate }, () => aircraft.step());
    const start = monotonicSeconds();
    outputs.forEach(take);
    busy += monotonicSeconds() - start;
  }
  return {
    name: "from bytes to legs, times real time",
    value: FLOWN_SECONDS / busy,
    baseline: 1,
    ratioAtLeast: 100,
  };
}

export async function flight(): Promise<Result[]> {
  return [...(await live()), await speed()];
}

type Sizes = Pick<Encounter, "circulation" | "coreRadius">;

/** Each true vortex with what was found of it, and how many were found that are none. */
function flyLegs(
  offsets?: readonly [number, number],
  isLambOseen = false,
): {
  passes: { truth: Sizes; found?: Encounter }[];
  extra: number;
} {
  let extra = 0;
  const passes = Array.from({ length: LEGS }, (_, index) => {
    const { rows, vortices } = simulateLeg(new Random(3, index), {
      offsets,
      isLambOseen,
      drifts: index % 2 === 1,
    });
    const detector = new EncounterDetector(100, { method: "fit", drift: "auto", least: 15 });
    const met = rows.flatMap(([time, ...values]) => detector.add(time, values));
    const own = vortices.map((truth) => ({
      truth,
      found: met.find(
        ({ time, circulation }) =>
          Math.abs(time - truth.time) < 0.1 && circulation * truth.circulation > 0,
      ),
    }));
    extra += met.length - own.filter(({ found }) => found).length;
    return own;
  });
  return { passes: passes.flat(), extra };
}

/** Median errors on simulated legs, beside those of the dent reading. */
export function encounters(): Result[] {
  const cases = [
    { name: "within 0.8 radii", offsets: [0, 0.8], found: 98, circulation: 10, coreRadius: 6 },
    { name: "at 1–2 radii", offsets: [1, 2], found: 90, circulation: 20, coreRadius: undefined },
    {
      name: "Lamb–Oseen within 0.8 radii",
      offsets: [0, 0.8],
      found: 98,
      circulation: 10,
      coreRadius: 6,
    },
    {
      name: "Lamb–Oseen at 1–2 radii",
      offsets: [1, 2],
      found: 90,
      circulation: 20,
      coreRadius: undefined,
    },
  ] as const;
  const results = cases.flatMap(({ name, offsets, found: least, ...targets }): Result[] => {
    const { passes } = flyLegs(offsets, name.startsWith("Lamb"));
    const readings: (Sizes | undefined)[][] = [
      passes.map(({ found }) => found),
      passes.map(({ found }) => found?.dent),
    ];
    const [value, baseline] = readings.map(
      (own) => (100 * own.filter((reading) => !reading).length) / passes.length,
    );
    const errors = (["circulation", "coreRadius"] as const).map((key) => {
      const medians = readings.map((own) =>
        medianInPlace(
          Float64Array.from(
            own,
            (reading, pass) =>
              100 * Math.abs(Math.abs((reading?.[key] ?? NaN) / passes[pass].truth[key]) - 1),
          ).filter(Number.isFinite),
        ),
      );
      return {
        name: `${name}: ${key}, %`,
        value: medians[0],
        baseline: medians[1],
        atMost: targets[key],
      };
    });
    return [{ name: `${name}: missed, %`, value, baseline, atMost: 100 - least }, ...errors];
  });
  return [
    ...results,
    {
      name: "false alarms per 100 legs",
      value: (100 * flyLegs().extra) / LEGS,
      baseline: NaN,
      atMost: 1,
    },
  ];
}
