import { once } from "node:events";
import { WebSocket } from "ws";
import { decodeUpdate, type Hello } from "../adapters/web/protocol.ts";
import { monotonicSeconds } from "../src/core/time.ts";

/** A source's first packets wait to set its clock, once. That is start-up, not latency. */
const START_UP_SECONDS = 1;

/**
 * Connects as the page does, and fills the returned list with seconds from a packet's sending to
 * its arrival here. The page gets the first and the last packet of every millisecond.
 */
export async function watchLatency(page: string): Promise<number[]> {
  const latencies: number[] = [];
  let streams: Hello["streams"] = [];
  let firstSent: number | undefined;
  const socket = new WebSocket(`${page.replace("http", "ws")}/live`);
  socket.on("message", (data: Buffer, isBinary) => {
    const now = monotonicSeconds();
    if (!isBinary) {
      ({ streams } = JSON.parse(data.toString()) as Hello);
      return;
    }
    const { stream, item } = decodeUpdate(streams, data);
    if (stream.name !== "turbine" || item.kind !== "block") return;
    for (const sentAt of item.values[1]) {
      if (sentAt - (firstSent ??= sentAt) > START_UP_SECONDS) latencies.push(now - sentAt);
    }
  });
  await once(socket, "open");
  return latencies;
}
