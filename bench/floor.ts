// The baseline: the least that Node.js can do with the packets, which is to append them to a file.
import { createSocket } from "node:dgram";
import { createWriteStream } from "node:fs";

const [port, path] = process.argv.slice(2);
const file = createWriteStream(path);
const socket = createSocket({ type: "udp4", recvBufferSize: 4 << 20 }, (packet) =>
  file.write(packet),
);
socket.bind(Number(port), "127.0.0.1", () => console.log("{}"));
process.on("SIGINT", () => {
  socket.close();
  file.end();
});
