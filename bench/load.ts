export const RATE = 10_000;
export const CHANNELS = 16;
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
