import { expect, test } from "vitest";
import { readField, readSeries } from "../../../src/index.ts";
import { needReferenceData } from "../../support/needs.ts";

const mean = (values: Float64Array) =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

test("every Tecplot and OpenPIV frame has its independently read shape, count and means", async (context) => {
  const { path, expected } = needReferenceData(context);
  const names = Object.keys(expected).filter((name) =>
    /^piv\/(.*tecplot|tsi-|openpiv|pivview\/avg)/.test(name),
  );
  expect(names).toHaveLength(21);
  for (const name of names) {
    const { x, y, u, v, lengthUnit, velocityUnit } = await readField(path(name));
    const { shape, spacing, valid, fileUnits, mean: means } = expected[name];
    const units = { mm: ["m", "m/s"], pixel: ["px", "px"] }[fileUnits[0] as string] ?? [
      "unknown",
      "unknown",
    ];
    const scale = lengthUnit === "m" ? 1e3 : 1;
    expect([x.length, y.length, lengthUnit, velocityUnit], name).toEqual([...shape, ...units]);
    expect(
      [x, y].map((axis) => (scale * (axis.at(-1)! - axis[0])) / (axis.length - 1)),
      name,
    ).toEqual(spacing.map((step: number) => expect.closeTo(step, 9)));
    expect(u.filter(Number.isFinite), name).toHaveLength(valid);
    expect(
      [u, v].map((values) => mean(values.filter(Number.isFinite))),
      name,
    ).toEqual([expect.closeTo(means.u, 9), expect.closeTo(means.v, 9)]);
  }
});

test("every OpenFAST file has its independently read rows and means", async (context) => {
  const { path, expected } = needReferenceData(context);
  const names = Object.keys(expected).filter((name) => /\.outb?$/.test(name));
  expect(names).toHaveLength(5);
  for (const name of names) {
    const { rows, channels, values } = await readSeries(path(name));
    for (const channel of expected[name].channels) {
      const found = mean(
        values[channels.findIndex((candidate) => candidate.name === channel.name)],
      );
      expect([rows, found], `${name} ${channel.name}`).toEqual([
        channel.rows,
        expect.closeTo(channel.mean, 7),
      ]);
    }
    expect(channels).toContainEqual({ name: "RotSpeed", unit: "rpm" });
  }
});

test("a logger's table with dates, and a flight's with Unix time, are read as delimited text", async (context) => {
  const { path, expected } = needReferenceData(context);
  const toa5 = "uas/usda-fluxpart/TOA5_6843.ts_Above_2012_06_07_1245.dat";
  const sonic = await readSeries(path(toa5));
  expect([sonic.rows, sonic.channels[1], sonic.time!.at(-1)! - sonic.time![0]]).toEqual([
    18_000,
    { name: "Ux", unit: "m/s" },
    expect.closeTo(899.95, 5),
  ]);
  expect(sonic.values.slice(1, 4).map(mean)).toEqual(
    expected[toa5].mean_uvw.map((value: number) => expect.closeTo(value, 4)),
  );

  const flight = await readSeries(path("uas/ncar-ranadu/RAFdata.csv"));
  expect(mean(flight.values[0])).toBeCloseTo(
    expected["uas/ncar-ranadu/RAFdata.csv"].means.ATTACK,
    4,
  );
});
