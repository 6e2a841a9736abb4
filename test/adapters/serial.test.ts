import { once } from "node:events";
import { mkdirSync, symlinkSync } from "node:fs";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { setTimeout as delay } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { findPort } from "../../adapters/serial/ports.ts";
import { listFromSysfs } from "../../adapters/serial/sysfs.ts";
import { cli, cliJson } from "../support/cli.ts";
import { scratch } from "../support/files.ts";
import { startWatched } from "../support/runs.ts";
import { serialCable } from "../support/serial.ts";
import { columnsOf, range } from "../support/streams.ts";

const LINES =
  "rate: 100 Hz, lines: { fields: [{ name: n, role: counter }, { name: load, unit: N }] }";
const PACKET =
  "rate: 100 Hz, packet: { byteOrder: little, fields: [{ name: n, type: uint8, role: counter }, { name: load, type: float32 }] }";
const FRAMES = `${PACKET}, frame: { sync: "AA 55", length: uint8, checksum: sum16, checksumFrom: sync }`;

const line = (n: number) => `${n},${1000.25 + n}\r\n`;
function frame(n: number) {
  const bytes = Buffer.from([0xaa, 0x55, 5, n, 0, 0, 0, 0, 0, 0]);
  bytes.writeFloatLE(1000.25 + n, 4);
  bytes.writeUInt16LE(
    bytes.reduce((a, b) => a + b),
    8,
  );
  return bytes;
}
const loads = (numbers: number[]) => numbers.map((n) => 1000.25 + n);

async function start(source: string) {
  const path = scratch({ "rig.yaml": `sources: { box: { ${source} } }` });
  const { run, items, log } = await startWatched(path("rig.yaml"));
  const said = (type: string) => () =>
    log(type)
      .map(({ message }) => message)
      .join("\n");
  return { run, log, said, received: () => columnsOf(items.box).load ?? [] };
}

test.for([
  ["lines", LINES, line],
  ["frames", FRAMES, frame],
] as const)(
  "%s arrive whole over a real port, split at every byte",
  async ([, format, message], context) => {
    const cable = await serialCable(context);
    const { received, log } = await start(`adapter: serial, path: ${cable.path}, ${format}`);
    await cable.write("\n");
    for (const n of range(14)) {
      await cable.write(message(n).slice(0, n));
      await delay(10);
      await cable.write(message(n).slice(n));
    }
    await expect.poll(received).toEqual(loads(range(14)));
    expect(log("alarm")).toEqual([]);
  },
);

test("a frame with any one byte corrupt is left out, and shows as a gap", async (context) => {
  const cable = await serialCable(context);
  const { received, log, said } = await start(`adapter: serial, path: ${cable.path}, ${FRAMES}`);
  for (const n of range(21)) {
    const bytes = frame(n);
    if (n % 2 === 1) bytes[n >> 1] ^= 0x10;
    await cable.write(bytes);
    await delay(10);
  }
  await expect.poll(received).toEqual(loads(range(11, (index) => 2 * index)));
  expect(log("gap")).toHaveLength(10);
  expect(said("alarm")()).toContain("its checksum is wrong");
});

test("unplugged in the middle of a number and replugged, it goes on without that number", async (context) => {
  const cable = await serialCable(context);
  const { received, said } = await start(`adapter: serial, path: ${cable.path}, ${LINES}`);
  await cable.write(`\n${line(0)}${line(1)}2,10`);
  await expect.poll(received).toHaveLength(2);
  await cable.unplug();
  await expect.poll(said("alarm")).toContain("No connection");
  await cable.plug();
  await expect.poll(said("recovery")).toContain("The connection is back");
  await cable.write(`02.25\r\n${line(3)}${line(4)}`);
  await expect.poll(received).toEqual(loads([0, 1, 3, 4]));
});

test("a port that is absent, or too slow for the rate, is refused before the run", async () => {
  const path = scratch({
    "absent.yaml": `sources: { box: { adapter: serial, path: /dev/no-such-port, ${LINES} } }`,
    "slow.yaml": `sources: { box: { adapter: serial, path: COM3, baudRate: 9600, ${FRAMES} } }`,
  });
  expect((await cli(["check", path("absent.yaml")])).stderr).toContain("there is no such port");
  expect((await cli(["check", path("slow.yaml")])).stderr).toContain("need 10000 baud");
});

test("a port is found by its USB serial number, wherever it is plugged in", async () => {
  const path = scratch({
    "usb/1-2/idVendor": "0403\n",
    "usb/1-2/serial": "A50285BI\n",
    "usb/1-2/interface/ttyUSB3/name": "",
    "tty/console/dev": "5:1",
  });
  mkdirSync(path("tty/ttyUSB3"));
  symlinkSync(path("usb/1-2/interface/ttyUSB3"), path("tty/ttyUSB3/device"), "junction");
  const list = () => listFromSysfs(path("tty"));
  expect(await findPort({ serialNumber: "a50285bi" }, list)).toBe("/dev/ttyUSB3");
  await expect(findPort({ serialNumber: "other" }, list)).rejects.toThrow("no port has");
  expect(await cliJson("ports")).toEqual([{ ports: expect.any(Array) }]);
});

test("over TCP it reconnects, and a packet cut by the disconnection is dropped", async () => {
  const sockets: Socket[] = [];
  const server = createServer((socket) => sockets.push(socket)).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  const { port } = server.address() as AddressInfo;
  const { received } = await start(`adapter: tcp, connect: "127.0.0.1:${port}", ${PACKET}`);
  const bare = (...numbers: number[]) => Buffer.concat(numbers.map((n) => frame(n).subarray(3, 8)));
  await expect.poll(() => sockets.length).toBe(1);
  sockets[0].end(bare(0, 1, 2).subarray(0, 13));
  await expect.poll(() => sockets.length).toBe(2);
  sockets[1].end(bare(3, 4));
  await expect.poll(received).toEqual(loads([0, 1, 3, 4]));
});

test("over TCP it can be the server", async () => {
  const { run, received } = await start(`adapter: tcp, listen: "127.0.0.1:0", ${FRAMES}`);
  connect(Number(/\d+$/.exec(run.connections.box)), "127.0.0.1").end(
    Buffer.concat(range(3).map(frame)),
  );
  await expect.poll(received).toEqual(loads([0, 1, 2]));
});

test("as a server, it lets no stranger take the device's place", async () => {
  const { run, received, said } = await start(
    `adapter: tcp, listen: "127.0.0.1:0", senders: [127.0.0.2], ${FRAMES}`,
  );
  connect(Number(/\d+$/.exec(run.connections.box)), "127.0.0.1")
    .on("error", () => undefined)
    .end(frame(0));
  await expect.poll(said("alarm")).toContain("What 127.0.0.1 sends is ignored");
  await run.stop();
  expect(received()).toEqual([]);
});
