// The baseline for jitter: a process that does nothing but send a packet every 10 ms.
import { createSocket } from "node:dgram";
import { monotonicSeconds } from "../src/core/time.ts";

const PERIOD = 0.01;
const socket = createSocket("udp4");

function beat(): void {
  socket.send("beat", Number(process.argv[2]), "127.0.0.1");
  const now = monotonicSeconds();
  setTimeout(beat, Math.round(1e3 * ((Math.round(now / PERIOD) + 1) * PERIOD - now)));
}
beat();
