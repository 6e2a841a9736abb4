// Stands in for a dSPACE box: one packet per sample, evenly spaced, from a process of its own.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { monotonicSeconds } from "../src/core/time.ts";
import { packetBytes } from "./load.ts";

/** Packets are made beforehand, so that the sender takes little of the machine. */
const CYCLE = 6283;

const [port, seconds, channels, rate] = process.argv.slice(2).map(Number);
const socket = createSocket("udp4");
socket.connect(port, "127.0.0.1");
await once(socket, "connect");

const packets = Array.from({ length: CYCLE }, (_, step) => {
  const packet = Buffer.alloc(packetBytes(channels));
  for (let channel = 0; channel < channels; channel++)
    packet.writeFloatBE(Math.sin(step * 1e-3 + channel), packetBytes(channel));
  return packet;
});

// Timers wait a millisecond at least, which would send ten packets at a time and flatter the receiver.
const neverSignalled = new Int32Array(new SharedArrayBuffer(4));
const start = monotonicSeconds();
for (let step = 0; step < rate * seconds; step++) {
  const early = start + step / rate - monotonicSeconds();
  if (early > 0) Atomics.wait(neverSignalled, 0, 0, early * 1e3);
  const packet = packets[step % CYCLE];
  packet.writeUInt32BE(step);
  packet.writeDoubleBE(monotonicSeconds(), 4);
  socket.send(packet);
}
process.send?.(monotonicSeconds() - start);
socket.close();
