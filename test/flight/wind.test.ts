import { expect, test } from "vitest";
import { type Motion, localPlace, windOf } from "../../src/flight/wind.ts";
import { readSeries } from "../../src/index.ts";
import { cli, cliJson } from "../support/cli.ts";
import { csv, scratch } from "../support/files.ts";
import { needReferenceData } from "../support/needs.ts";
import { largest, rms, runOperator, sampled, sine } from "../support/operators.ts";

const STILL: Motion = { attitude: [0, 0, 0], rates: [0, 0, 0], velocity: [0, 0, 0] };
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 9));

test("each sign of the wind is as defined: air from ahead, from below and from the right", () => {
  const held = (
    attack: number,
    sideslip: number,
    motion: Partial<Motion> = {},
    attitude: Motion["attitude"] = [0, 0, 0],
  ) =>
    windOf(
      Math.SQRT2,
      attack,
      sideslip,
      { ...STILL, ...motion },
      { leverArm: [2, 0, 0], attitude },
    );
  expect(held(Math.PI / 4, 0)).toEqual(near([0, -1, 1]));
  expect(held(0, Math.PI / 4)).toEqual(near([-1, -1, 0]));
  expect(held(Math.PI / 4, 0, { attitude: [Math.PI / 2, 0, Math.PI / 2] })).toEqual(
    near([-1, -1, 0]),
  );
  expect(held(0, 0, { rates: [0, 0.5, 0], velocity: [3, Math.SQRT2, 0] })).toEqual(near([3, 0, 1]));
  expect(held(Math.PI / 4, 0, {}, [0, Math.PI / 4, 0])).toEqual(near([0, -Math.SQRT2, 0]));
});

test("a degree has WGS 84's lengths, also across the date line", () => {
  expect(localPlace([45.0005, -179.9995], [44.9995, 179.9995])).toEqual([
    expect.closeTo(78.847, 2),
    expect.closeTo(111.132, 2),
  ]);
});

test("a probe's delay is undone, with the heading swinging through north, and the means and the wind's frame follow", async () => {
  const heading = sine(1, 10);
  const gust = sine(2.5, 1);
  const block = sampled(8, 200, {
    "airspeed [m/s]": () => 15,
    "attack [deg]": () => 0,
    "sideslip [deg]": (time) => -heading(time - 0.0325),
    "roll [deg]": () => 0,
    "pitch [deg]": () => 0,
    "heading [deg]": (time) => (heading(time) + 360) % 360,
    "east [m/s]": () => 0,
    "north [m/s]": () => 10,
    "down [m/s]": gust,
    "x [m]": () => 7,
    "y [m]": () => -30,
  });
  const { out } = await runOperator("use: wind, delay: 32.5 ms, window: 4 s", block);
  expect([largest(out.u.slice(7)), largest(out.v.slice(7).map((v) => v + 5))]).toEqual([
    expect.closeTo(0, 2),
    expect.closeTo(0, 2),
  ]);
  expect(["meanSpeed", "tke", "downstream", "lateral"].map((name) => out[name].at(-1))).toEqual(
    [5, 0.25, 30, 7].map((value) => expect.closeTo(value, 2)),
  );
});

test("the wind of a research flight is NCAR's own routine's, within 0.02 m/s", async (context) => {
  const [{ path }, out] = [needReferenceData(context), scratch()("wind.csv")];
  const columns =
    "airspeed=TASX,attack=ATTACK,sideslip=SSLIP,roll=ROLL,pitch=PITCH,heading=THDG,east=VEW,north=VNS,up=GGVSPD";
  expect(
    await cliJson(
      "wind",
      path("uas/ncar-ranadu/RAFdata.csv"),
      "--columns",
      columns,
      "--lever-arm",
      "4.42,0,0",
      "--out",
      out,
    ),
  ).toMatchObject([{ valid: 301 }]);
  const [own, theirs] = [
    await readSeries(out),
    await readSeries(path("uas/ncar-ranadu/RAFdata_WindProcessor.csv")),
  ];
  const [[direction, speed, up], [u, v, w]] = [theirs.values, own.values.slice(3)];
  const misses = Array.from(direction, (from, row) =>
    Math.hypot(
      u[row] + speed[row] * Math.sin((from * Math.PI) / 180),
      v[row] + speed[row] * Math.cos((from * Math.PI) / 180),
      w[row] - up[row],
    ),
  );
  expect([own.time, rms(misses) < 0.02]).toEqual([theirs.time, true]);
});

test.for([
  [[], "say which columns hold attack, sideslip, roll"],
  [["--columns", "atack=a"], 'Did you mean "attack"?'],
  [["--columns", "attack"], "Expected pairs such as"],
])("wind %j says what it lacks", async ([flags, message]) => {
  const path = scratch({ "a.csv": csv(5, 10, { airspeed: () => 1 }) })("a.csv");
  expect(await cli(["wind", path, ...flags])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message as string),
  });
});
