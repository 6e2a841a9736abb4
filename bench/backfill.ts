import { backfill as upload } from "../adapters/influx/backfill.ts";
import { readBatches } from "../adapters/influx/batches.ts";
import { newCursor } from "../adapters/influx/cursor.ts";
import { influxOptions } from "../adapters/influx/options.ts";
import { openRecording } from "../adapters/recording/reader.ts";
import { Recorder } from "../adapters/recording/recorder.ts";
import { emptyBlock } from "../src/core/block.ts";
import type { Recording } from "../src/core/recording.ts";
import type { StreamInfo } from "../src/core/stream.ts";
import { monotonicSeconds, sleep, startClock } from "../src/core/time.ts";
import { medianInPlace } from "../src/numerics/median.ts";
import { Meter } from "../src/pipeline/meter.ts";
import { type Influxdb, startInfluxdb } from "./influxdb.ts";
import { CHANNELS, RATE } from "./load.ts";
import type { Result } from "./result.ts";

const ROUNDS = 5;
const BLOCK_SAMPLES = 80;

/** Beside posting the same lines, ready-made and in the same batches, one after another. */
export async function backfill(folder: string): Promise<Result[]> {
  const server = await startInfluxdb(folder);
  try {
    return [
      await compare("every sample, lines/s", await recordSignals(folder, 10), true, server),
      await compare("summarised, lines/s", await recordSignals(folder, 200), false, server),
    ];
  } finally {
    await server.stop();
  }
}

async function recordSignals(folder: string, seconds: number): Promise<Recording> {
  const channels = Array.from({ length: CHANNELS }, (_, index) => ({
    name: `channel${index}`,
    unit: "V",
  }));
  const stream: StreamInfo = {
    kind: "block",
    name: "turbine",
    role: "source",
    producer: "udp",
    inputs: [],
    rate: RATE,
    channels,
  };
  const clock = startClock();
  const run = {
    name: "bench",
    version: "",
    startTime: clock.startTime,
    rig: "",
    streams: [stream],
  };
  const recorder = await Recorder.create(folder, run, new Meter(clock, () => undefined));
  for (let step = 0; step < seconds * RATE; step += BLOCK_SAMPLES) {
    const block = emptyBlock(channels, BLOCK_SAMPLES);
    block.time.forEach((_, row) => {
      block.time[row] = (step + row) / RATE;
      block.values.forEach(
        (values, channel) => (values[row] = Math.fround(Math.sin((step + row) * 1e-3 + channel))),
      );
    });
    recorder.write(stream, block, step / RATE);
    while (!recorder.hasRoom()) await sleep(0.01);
  }
  await recorder.close();
  return openRecording(recorder.location);
}

async function compare(
  name: string,
  recording: Recording,
  everySample: boolean,
  server: Influxdb,
): Promise<Result> {
  const options = influxOptions.parse({ url: server.url, database: "bench", everySample });
  const bodies: Buffer[] = [];
  let lines = 0;
  for await (const batch of readBatches(
    recording,
    options,
    { from: newCursor(options).head },
    console.error,
  )) {
    bodies.push(Buffer.from(batch.lines.join("\n")));
    lines += batch.lines.length;
  }
  async function rateOf(send: () => Promise<unknown>): Promise<number> {
    await server.post(
      `/query?q=${encodeURIComponent("DROP DATABASE bench; CREATE DATABASE bench")}`,
    );
    const start = monotonicSeconds();
    await send();
    return lines / (monotonicSeconds() - start);
  }

  const [own, baseline] = [new Float64Array(ROUNDS), new Float64Array(ROUNDS)];
  for (let round = 0; round < ROUNDS; round++) {
    baseline[round] = await rateOf(async () => {
      for (const body of bodies) await server.post("/write?db=bench&precision=ns", body);
    });
    own[round] = await rateOf(() => upload(recording, options, { isFromStart: true }));
  }
  return { name, value: medianInPlace(own), baseline: medianInPlace(baseline), ratioAtLeast: 0.8 };
}
