import { backfill as upload } from "../adapters/influx/backfill.ts";
import { readBatches } from "../adapters/influx/batches.ts";
import { newCursor } from "../adapters/influx/cursor.ts";
import { influxOptions } from "../adapters/influx/options.ts";
import { openRecording } from "../adapters/recording/reader.ts";
import type { Recording } from "../src/core/recording.ts";
import { monotonicSeconds } from "../src/core/time.ts";
import { medianInPlace } from "../src/numerics/median.ts";
import { type Influxdb, startInfluxdb } from "./influxdb.ts";
import { recordLoad } from "./recorded-load.ts";
import type { Result } from "./result.ts";

const ROUNDS = 5;

/** Beside posting the same lines, ready-made and in the same batches, one after another. */
export async function backfill(folder: string): Promise<Result[]> {
  const server = await startInfluxdb(folder);
  try {
    return [
      await compare(
        "every sample, lines/s",
        await openRecording(await recordLoad(folder, 10)),
        true,
        server,
      ),
      await compare(
        "summarised, lines/s",
        await openRecording(await recordLoad(folder, 200)),
        false,
        server,
      ),
    ];
  } finally {
    await server.service.kill();
  }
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
