// Stands in for a dSPACE box: one packet per sample, evenly spaced, from a process of its own.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { monotonicSeconds } from "../src/core/time.ts";
import { CHANNELS, PACKET_BYTES, RATE } from "./load.ts";

const [port, seconds] = process.argv.slice(2).map(Number);
const socket = createSocket("udp4");
socket.connect(port, "127.0.0.1");
await once(socket, "connect");

// Timers wait a millisecond at least, which would send ten packets at a time and flatter the receiver.
const neverSignalled = new Int32Array(new SharedArrayBuffer(4));
const start = monotonicSeconds();
for (let step = 0; step < RATE * seconds; step++) {
  const early = start + step / RATE - monotonicSeconds();
  if (early > 0) Atomics.wait(neverSignalled, 0, 0, early * 1e3);
  const packet = Buffer.allocUnsafe(PACKET_BYTES);
  packet.writeUInt32BE(step);
  for (let channel = 0; channel < CHANNELS; channel++)
    packet.writeFloatBE(Math.sin(step * 1e-3 + channel), 12 + 4 * channel);
  packet.writeDoubleBE(monotonicSeconds(), 4);
  socket.send(packet);
}
socket.close();
