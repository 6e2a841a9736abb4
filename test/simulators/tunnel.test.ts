import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { VIEW } from "../../simulators/tunnel/camera.ts";
import { tunnelFrames } from "../../simulators/tunnel/index.ts";
import { turbineAt } from "../../simulators/tunnel/turbine.ts";
import { tipVorticesAt } from "../../simulators/tunnel/wake.ts";
import { writeFrames } from "../../simulators/wires/folder.ts";
import { Playback } from "../../simulators/wires/playback.ts";
import { cli, cliJson } from "../support/cli.ts";
import { scratch } from "../support/files.ts";
import { range } from "../support/streams.ts";

test("the turbine runs at the paper's figures, and its azimuth follows its speed", () => {
  const cycle = range(580, (index) => index / 1000).map(turbineAt);
  expect(cycle.reduce((sum, { rotorSpeed }) => sum + rotorSpeed, 0) / 580 / 60).toBeCloseTo(
    12.07,
    2,
  );
  const extremes = (values: number[]) => [Math.min(...values), Math.max(...values)];
  expect(extremes(cycle.map(({ pitch }) => pitch))).toEqual([
    expect.closeTo(8),
    expect.closeTo(12),
  ]);
  expect(extremes(cycle.map(({ thrustCoefficient }) => thrustCoefficient))).toEqual([
    expect.closeTo(0.52),
    expect.closeTo(0.79),
  ]);
  expect((turbineAt(0.30001).azimuth - turbineAt(0.3).azimuth) / 1e-5 / 6).toBeCloseTo(
    turbineAt(0.3).rotorSpeed,
    1,
  );
});

async function simulate(seed: number) {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  onTestFinished(() => void socket.close());
  const packets: Buffer[] = [];
  socket.on("message", (packet) => packets.push(packet));
  const path = scratch();
  const wires = ["--udp", `127.0.0.1:${socket.address().port}`, "--folder", path()];
  expect(
    await cliJson(
      "simulate",
      "tunnel",
      ...wires,
      "--seed",
      String(seed),
      "--duration",
      "20ms",
      "--speed",
      "0.05",
    ),
  ).toEqual([{ samples: 200, frames: 1 }]);
  await expect.poll(() => packets.length).toBe(200);
  return { packets, frame: readFileSync(path("B00001.dat"), "utf8"), path, wires };
}

test("it sends big-endian packets of the truth plus noise, the same for the same seed, and overwrites no file", async () => {
  const [first, again, other] = await Promise.all([7, 7, 8].map(simulate));
  first.packets.forEach((packet, step) => {
    expect([packet.length, packet.readUInt32BE(0)]).toEqual([20, step]);
    expect(Math.abs(packet.readFloatBE(8) - turbineAt(step / 1e4).pitch)).toBeLessThan(0.1);
  });
  expect([again.packets, again.frame]).toEqual([first.packets, first.frame]);
  expect(other.frame).not.toEqual(first.frame);
  expect(other.packets).not.toEqual(first.packets);
  expect(await cli(["simulate", "tunnel", ...first.wires])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("The simulator overwrites nothing"),
  });
});

test("its frames give back its true vortices, and only the latest stay on disk", async () => {
  const path = scratch();
  await writeFrames(
    tunnelFrames(3, 4),
    { folder: path(), rate: 4, keep: 4 },
    new Playback(1000, 1.5, new AbortController().signal),
  );
  expect(readdirSync(path())).toEqual(["B00003.dat", "B00004.dat", "B00005.dat", "B00006.dat"]);
  for (const [index, { vortices }] of (await cliJson("vortices", path())).entries()) {
    const inView = tipVorticesAt((index + 2) / 4, 3).filter(
      ({ x }) => x > VIEW.x - VIEW.spacing / 2 && x < VIEW.x + VIEW.spacing * (VIEW.nx - 0.5),
    );
    expect(vortices).toHaveLength(inView.length);
    for (const truth of inView) {
      const found = vortices.find(
        ({ x, y }: typeof truth) => Math.hypot(x - truth.x, y - truth.y) < 0.2 * VIEW.spacing,
      );
      expect([found.circulation / truth.circulation, found.coreRadius / truth.coreRadius]).toEqual([
        expect.closeTo(1, 1),
        expect.closeTo(1, 1),
      ]);
    }
  }
});
