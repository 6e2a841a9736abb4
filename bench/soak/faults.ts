import { once } from "node:events";
import { WebSocket } from "ws";
import { Random } from "../../simulators/random.ts";
import { sleep } from "../../src/core/time.ts";
import type { Subject } from "../processes.ts";
import type { Service } from "../service.ts";
import type { Network } from "./devices.ts";
import type { Lab } from "./lab.ts";
import type { Sabotage } from "./saboteur.ts";

interface Scene {
  readonly lab: Lab;
  readonly subject: Subject;
  readonly random: Random;
  /** Waits for as long as a fault lasts. */
  readonly aWhile: () => Promise<void>;
}

/** Brings a fault about, and ends it. */
type Fault = (scene: Scene) => unknown;

const packets =
  (share: keyof Network["shares"]): Fault =>
  async ({ lab, random, aWhile }) => {
    lab.network.shares[share] = 0.3 * random.uniform() ** 2;
    await aWhile();
    lab.network.shares[share] = 0;
  };

const death =
  (of: (lab: Lab) => Service): Fault =>
  async ({ lab, aWhile }) => {
    await of(lab).kill();
    await aWhile();
    await of(lab).start();
  };

export function sabotage(subject: Subject, what: Sabotage): void {
  subject.tell(what);
}

export const FAULTS: Record<string, Fault> = {
  "lost packets": packets("lost"),
  "repeated packets": packets("repeated"),
  "reordered packets": packets("reordered"),
  async "a box that restarts"({ lab, random }) {
    lab.devices.box.isOn = false;
    await sleep(0.01 + 3 * random.uniform() ** 2);
    lab.devices.box.isOn = true;
  },
  async "an unplugged port"({ lab, aWhile }) {
    await lab.devices.probe.unplug();
    await aWhile();
    await lab.devices.probe.plug();
  },
  "a cut connection": ({ lab }) => lab.devices.logger.cut(),
  "a dead broker": death(({ broker }) => broker),
  "a dead database": death(({ database }) => database.service),
  "a dead worker": death(({ worker }) => worker),
  "a dead thread": ({ subject, random }) => sabotage(subject, { thread: random.uniform() }),
  async "a slow and then a full disk"({ subject, aWhile }) {
    for (const disk of ["slow", "full"] as const) {
      sabotage(subject, { disk });
      await aWhile();
    }
    sabotage(subject, { disk: "well" });
  },
  async "a stalled browser"({ subject, aWhile }) {
    const page = new WebSocket(`${subject.greeting.page.replace("http", "ws")}/live`);
    await once(page, "open");
    page.on("error", () => undefined).pause();
    await aWhile();
    await aWhile();
    page.terminate();
  },
  "a step of the system clock": ({ subject, random }) =>
    sabotage(subject, { clockStep: 3600 * random.normal() }),
};

/** Every kind comes at least once, at times of its own, so that they overlap. Returns how often each came. */
export async function harass(
  lab: Lab,
  subject: Subject,
  { seed, seconds }: { readonly seed: number; readonly seconds: number },
): Promise<Record<string, number>> {
  const end = lab.now() + seconds;
  const longest = Math.min(20, seconds / 4);
  const counts = Object.entries(FAULTS).map(async ([name, fault], index) => {
    const random = new Random(seed, index + 1);
    const aWhile = (): Promise<void> => sleep(longest * (0.1 + 0.9 * random.uniform()));
    let count = 0;
    for (let pause = 2 * longest * random.uniform(); lab.now() + pause < end; count++) {
      await sleep(pause);
      await fault({ lab, subject, random, aWhile });
      pause = longest * (0.5 + 3 * random.uniform());
    }
    return [name, count] as const;
  });
  return Object.fromEntries(await Promise.all(counts));
}
