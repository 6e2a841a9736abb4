// The baseline: the least that Node.js can do with the packets, which is to append them to a file.
// It passes a few on over a WebSocket, to show how much of the latency is the machine's own.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createWriteStream } from "node:fs";
import type { AddressInfo } from "node:net";
import { WebSocketServer } from "ws";

const RELAY_EVERY = 100;

const [port, path] = process.argv.slice(2);
const file = createWriteStream(path);
const server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
await once(server, "listening");
const socket = createSocket({ type: "udp4", recvBufferSize: 4 << 20 }, (packet) => {
  file.write(packet);
  if (packet.readUInt32BE() % RELAY_EVERY === 0)
    for (const client of server.clients) client.send(packet);
});
await once(socket.bind(Number(port), "127.0.0.1"), "listening");
console.log(JSON.stringify({ page: `http://127.0.0.1:${(server.address() as AddressInfo).port}` }));

process.on("SIGINT", () => {
  for (const part of [socket, ...server.clients, server]) part.close();
  file.end();
});
