import { mkdtemp, rm, stat, writeFile } from "node:fs/promises";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { openRecording } from "../adapters/recording/reader.ts";
import { formatTable, print } from "../src/cli/terminal.ts";
import { figure } from "../src/core/words.ts";
import { summariseRun } from "../src/pipeline/summary.ts";
import { watchLatency } from "./latency.ts";
import { benchRig, CHANNELS, PACKET_BYTES, RATE } from "./load.ts";
import { freeUdpPort, sendLoad, startSubject, type Subject } from "./processes.ts";

const SECONDS = Number(process.argv.at(2) ?? 30);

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

function row(name: string, value: number, floor: number, target?: number): string[] {
  const verdict = target === undefined ? "" : `≤ ${target}: ${value <= target ? "met" : "MISSED"}`;
  if (target !== undefined && !(value <= target)) process.exitCode = 1;
  return [
    name,
    figure(value, 3),
    figure(floor, 3),
    floor ? `${figure(value / floor, 2)}×` : "",
    verdict,
  ];
}

print(
  `${CHANNELS} channels at ${RATE / 1e3} kHz for ${SECONDS} s; ${cpus().length} × ${cpus()[0].model}; Node.js ${process.version}`,
);
const folder = await mkdtemp(join(tmpdir(), "wakescope-bench-"));
try {
  const floor = await measureFloor(folder);
  const own = await measureWakescope(folder);
  const rows = [
    row("samples lost", own.lost, floor.lost, 0),
    row("CPU, % of a core", own.cpu, floor.cpu, 25),
    row("peak memory, MB", own.megabytes, floor.megabytes, 200),
    row("packet to WebSocket, median, ms", own.latency(0.5), floor.latency(0.5)),
    row("packet to WebSocket, p99, ms", own.latency(0.99), floor.latency(0.99), 25),
  ];
  print(formatTable([["", "Wakescope", "bare Node.js", "ratio", "target"], ...rows], 1));
} finally {
  await rm(folder, { recursive: true });
}
