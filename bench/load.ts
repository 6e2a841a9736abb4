import { Recorder } from "../adapters/recording/recorder.ts";
import { emptyBlock } from "../src/core/block.ts";
import type { StreamInfo } from "../src/core/stream.ts";
import { sleep, startClock } from "../src/core/time.ts";
import { Meter } from "../src/pipeline/meter.ts";

export const RATE = 10_000;
export const CHANNELS = 16;
const BLOCK_SAMPLES = 80;
/** A counter, the time of sending, and the channels. */
export const PACKET_BYTES = 4 + 8 + 4 * CHANNELS;

/** Records everything, keeps rolling statistics of every channel, and serves the page. JSON is YAML. */
export function benchRig(port: number, outputs: object = {}): string {
  const channels = Array.from({ length: CHANNELS }, (_, index) => ({
    name: `channel${index}`,
    type: "float32",
  }));
  const fields = [
    { name: "step", type: "uint32", role: "counter" },
    { name: "sentAt", type: "float64" },
    ...channels,
  ];
  return JSON.stringify({
    sources: {
      turbine: {
        adapter: "udp",
        listen: `127.0.0.1:${port}`,
        rate: `${RATE} Hz`,
        packet: { fields },
      },
    },
    operators: { stats: { use: "rolling", input: "turbine", window: "1 s" } },
    outputs: { web: { listen: "127.0.0.1:0" }, ...outputs },
  });
}

/** Records that load for so long, without waiting for it. Returns the run's folder. */
export async function recordLoad(folder: string, seconds: number): Promise<string> {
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
    rig: benchRig(0),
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
  return recorder.location;
}
