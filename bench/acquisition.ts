import { stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { openRecording } from "../adapters/recording/reader.ts";
import { summariseRun } from "../src/pipeline/summary.ts";
import { watchLatency } from "./latency.ts";
import { benchRig, PACKET_BYTES, RATE } from "./load.ts";
import { freeUdpPort, sendLoad, startSubject, type Subject } from "./processes.ts";
import type { Result } from "./result.ts";

const SECONDS = 30;

interface Cost {
  /** Per cent of one core. */
  readonly cpu: number;
  readonly megabytes: number;
  readonly lost: number;
  readonly latency: (share: number) => number;
}

async function underLoad(subject: Subject, port: number): Promise<Omit<Cost, "lost">> {
  const latency = await watchLatency(subject.greeting.page);
  const before = await subject.usage();
  await sendLoad(port, SECONDS);
  const after = await subject.usage();
  await subject.stop();
  return {
    cpu: (100 * (after.cpuSeconds - before.cpuSeconds)) / SECONDS,
    megabytes: after.peakMegabytes,
    latency,
  };
}

async function measureFloor(folder: string): Promise<Cost> {
  const port = await freeUdpPort();
  const path = join(folder, "packets.bin");
  const cost = await underLoad(
    await startSubject("dist/bench/floor.js", [String(port), path]),
    port,
  );
  return { ...cost, lost: RATE * SECONDS - (await stat(path)).size / PACKET_BYTES };
}

async function measureWakescope(folder: string): Promise<Cost> {
  const port = await freeUdpPort();
  const rig = join(folder, "bench.yaml");
  await writeFile(rig, benchRig(port));
  const subject = await startSubject("dist/src/cli/main.js", ["run", rig, "--json"]);
  const cost = await underLoad(subject, port);
  const { streams } = await summariseRun(await openRecording(subject.greeting.recording));
  return { ...cost, lost: RATE * SECONDS - streams[0].rows };
}

/** Beside a bare Node.js process that only appends the packets to a file. */
export async function acquisition(folder: string): Promise<Result[]> {
  const floor = await measureFloor(folder);
  const own = await measureWakescope(folder);
  return [
    { name: "samples lost", value: own.lost, baseline: floor.lost, atMost: 0 },
    { name: "CPU, % of a core", value: own.cpu, baseline: floor.cpu, atMost: 25 },
    { name: "peak memory, MB", value: own.megabytes, baseline: floor.megabytes, atMost: 200 },
    {
      name: "packet to WebSocket, median, ms",
      value: own.latency(0.5),
      baseline: floor.latency(0.5),
    },
    {
      name: "packet to WebSocket, p99, ms",
      value: own.latency(0.99),
      baseline: floor.latency(0.99),
      atMost: 25,
    },
  ];
}
