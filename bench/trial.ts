import { mkdtemp, rm } from "node:fs/promises";
import { join } from "node:path";
import { sleep } from "../src/core/time.ts";
import type { Contender } from "./contenders.ts";
import { watchLatency } from "./latency.ts";
import type { Load } from "./load.ts";
import { freeUdpPort, sendLoad } from "./processes.ts";

export interface Trial {
  /** Per cent of one core. */
  readonly cpu: number;
  readonly megabytes: number;
  /** Samples that were not on disk a second after the last was sent. */
  readonly lost: number;
  /** Those that were analysed. */
  readonly frames: number;
  /** The sender took longer than it should have, so the rate was not reached. */
  readonly wasSlow: boolean;
  /** In milliseconds. NaN without a viewer. */
  readonly latency: (share: number) => number;
}

/** Sends the load, and kills the contender a second later, so that a growing queue counts as loss. */
export async function trial(
  contender: Contender,
  load: Load,
  { folder, seconds, hasViewer }: { folder: string; seconds: number; hasViewer?: boolean },
): Promise<Trial> {
  const [own, port] = [await mkdtemp(join(folder, "trial-")), await freeUdpPort()];
  const subject = await contender(own, port, load);
  const latency = hasViewer ? await watchLatency(subject.greeting.page) : () => NaN;
  const before = await subject.usage();
  const taken = await sendLoad(port, seconds, load);
  const [after] = await Promise.all([Promise.race([subject.usage(), sleep(1)]), sleep(1)]);
  await subject.kill();
  const { samples, frames = 0 } = await subject.onDisk();
  await rm(own, { recursive: true });
  return {
    cpu: (100 * ((after?.cpuSeconds ?? NaN) - before.cpuSeconds)) / seconds,
    megabytes: after?.peakMegabytes ?? NaN,
    wasSlow: taken > 1.02 * seconds,
    lost: load.rate * seconds - samples,
    ...{ frames, latency },
  };
}
