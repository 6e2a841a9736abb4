/** Each sample is a packet of its own. */
export interface Load {
  readonly channels: number;
  readonly rate: number;
}

export const USUAL_LOAD: Load = { channels: 16, rate: 10_000 };
export const FULL_LOAD: Load = { channels: 100, rate: 10_000 };

/** A counter, the time of sending, and the channels. */
export function packetBytes(channels: number): number {
  return 4 + 8 + 4 * channels;
}

/** Records everything, keeps rolling statistics of every channel, and serves the page. JSON is YAML. */
export function benchRig(
  port: number,
  { channels, rate }: Load,
  more: Partial<Record<"sources" | "operators" | "outputs", object>> = {},
): string {
  const fields = [
    { name: "step", type: "uint32", role: "counter" },
    { name: "sentAt", type: "float64" },
    ...Array.from({ length: channels }, (_, index) => ({
      name: `channel${index}`,
      type: "float32",
    })),
  ];
  return JSON.stringify({
    sources: {
      turbine: {
        adapter: "udp",
        listen: `127.0.0.1:${port}`,
        rate: `${rate} Hz`,
        packet: { fields },
      },
      ...more.sources,
    },
    operators: { stats: { use: "rolling", input: "turbine", window: "1 s" }, ...more.operators },
    outputs: { web: { listen: "127.0.0.1:0" }, ...more.outputs },
  });
}
