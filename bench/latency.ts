import { once } from "node:events";
import { WebSocket } from "ws";
import { decodeUpdate, type Hello } from "../adapters/web/protocol.ts";
import { monotonicSeconds } from "../src/core/time.ts";

/** A source's first packets wait to set its clock, once. That is start-up, not latency. */
const START_UP_SECONDS = 1;

/**
 * Connects as the page does, and times packets from their sending to their arrival here. The page
 * gets the first and the last of every millisecond. Returns a function for a percentile, in ms.
 */
export async function watchLatency(page: string): Promise<(share: number) => number> {
  const latencies: number[] = [];
  let hello: Hello | undefined;
  let firstSent: number | undefined;
  const socket = new WebSocket(`${page.replace("http", "ws")}/live`);
  socket.on("message", (data: Buffer, isBinary) => {
    const now = monotonicSeconds();
    if (!isBinary) hello = JSON.parse(data.toString()) as Hello;
    for (const sentAt of isBinary ? sendingTimes(data, hello) : []) {
      if (sentAt - (firstSent ??= sentAt) > START_UP_SECONDS) latencies.push(now - sentAt);
    }
  });
  await once(socket, "open");
  socket.on("error", () => socket.terminate());
  return (share) =>
    1e3 * latencies.sort((a, b) => a - b)[Math.floor(share * (latencies.length - 1))];
}

/** The baseline sends no greeting, and passes packets on as they are. */
function sendingTimes(message: Buffer, hello: Hello | undefined): Iterable<number> {
  if (!hello) return [message.readDoubleBE(4)];
  const { stream, item } = decodeUpdate(hello.streams, message);
  return stream.name === "turbine" && item.kind === "block" ? item.values[1] : [];
}
