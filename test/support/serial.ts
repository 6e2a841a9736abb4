import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { SerialPort } from "serialport";
import { expect, onTestFinished, type TestContext } from "vitest";
import { scratch } from "./files.ts";
import { needProgram } from "./needs.ts";

/** A real pair of pseudo-terminals. Wakescope opens `path`, and the test is the device. */
export async function serialCable(context: TestContext) {
  const socat = needProgram(context, "socat");
  const path = scratch();
  const ends = [path("host"), path("device")];
  let relay: ChildProcess | undefined;
  let device: SerialPort;
  const received: Buffer[] = [];
  const cable = {
    path: ends[0],
    received: () => Buffer.concat(received),
    write: (bytes: string | Uint8Array) => new Promise((resolve) => device.write(bytes, resolve)),
    async plug() {
      relay = spawn(
        socat,
        ends.map((end) => `pty,raw,echo=0,link=${end}`),
      );
      await expect.poll(() => ends.every((end) => existsSync(end))).toBe(true);
      device = new SerialPort({ path: ends[1], baudRate: 115_200 });
      device.on("data", (bytes) => received.push(bytes)).on("error", () => undefined);
      await once(device, "open");
    },
    async unplug() {
      if (!relay) return;
      if (device.isOpen) await new Promise((resolve) => device.close(resolve));
      relay.kill();
      await once(relay, "exit");
      relay = undefined;
    },
  };
  onTestFinished(cable.unplug);
  await cable.plug();
  return cable;
}
