import { cpSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { cli, cliJson, command } from "../support/cli.ts";
import { csv, scratch } from "../support/files.ts";
import { fixture, tdmsFile, TOA5, ulogFile } from "../support/lab-files.ts";
import { needReferenceData } from "../support/needs.ts";
import { recordRun } from "../support/recorded-run.ts";
import { startWatched } from "../support/runs.ts";
import { asTable, gaussian, gaussianPower, steps, volumeOf } from "../support/wakes.ts";

async function runFrom(path: (...names: string[]) => string, rig: string, ...flags: string[]) {
  const [{ sources }] = await cliJson("init", "--out", path(rig), ...flags);
  const { run, log } = await startWatched(path(rig));
  await run.finished;
  expect(log("alarm")).toEqual([]);
  return { sources, folder: run.locations.recording! };
}

test("three commands lead from a ControlDesk file and PIV frames to a report", async (context) => {
  const [data, path] = [needReferenceData(context), scratch()];
  cpSync(data.path("turbine/controldesk-ds1104/exp1_003.mat"), path("exp1_003.mat"));
  cpSync(data.path("piv/tsi-v3d-wake-vortex"), path("frames"), { recursive: true });
  for (const line of [
    "init --from .",
    "run rig.yaml",
    "report runs --out report.html --figures svg",
  ])
    expect(await cli(line.split(" "), path())).toMatchObject({ status: 0 });
  const html = readFileSync(path("report.html"), "utf8");
  for (const words of [
    "6,653 samples",
    "12 frames",
    "state no times",
    "Jitter",
    "Swirl profile",
    "Spectrum of Model Root/Volt/In1",
  ])
    expect(html).toContain(words);
  // The data's author found a core radius of 17.3 mm.
  expect(Number(/coreRadius \[m\]<\/td><td[^>]*>([\d.]+)/.exec(html)![1])).toBeCloseTo(0.0173, 2.7);
  expect(readdirSync(path("svg"))).toHaveLength(html.split("<figure>").length - 1);
});

test("a rig is written for every kind of series, and plays them; what is no data is named", async () => {
  const path = scratch({
    "in/a.tdms": tdmsFile(),
    "in/log.ulg": ulogFile(),
    "in/mast.dat": TOA5,
    "in/b: #1.csv": "a\n1\n2\n",
    "in/notes.txt": "Wind was fine.\n",
  });
  for (const name of ["controldesk-73.mat", "mast-3.nc"]) cpSync(fixture(name), path("in", name));
  const { sources, folder } = await runFrom(path, "rig.yaml", "--from", path("in"));
  const [{ streams }] = await cliJson("inspect", folder);
  expect(
    sources.map(({ name }) => `${name} ${streams.find((own) => own.name === name).rows}`),
  ).toEqual([
    "a 8",
    "b-1 2",
    "Fast 8",
    "Slow 2",
    "vehicle_attitude 2",
    "outer-1 1",
    "time 3",
    "Hz 6",
    "mast 2",
  ]);
  expect(
    await command(["init", "--from", path("in", "notes.txt"), "--out", path("other.yaml")]),
  ).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/Left out: .*notes.txt[^]*No series/),
  });
});

test("cases are compared with the first, and a difference stands out only where there is one", async () => {
  const run = await recordRun(scratch()());
  const sidesOf = async (...names: string[]) =>
    (await cliJson("compare", ...names, "--channel", "thrust"))[0].quantities[0].sides;
  const [baseline, dic] = await sidesOf(run);
  expect([baseline.count, dic.count, baseline.difference]).toEqual([18_000, 20_000, null]);
  expect(Math.abs(dic.difference + 0.2)).toBeLessThan(dic.differenceInterval);
  // Of uniform noise: 1.96 √((1/18,000 + 1/20,000) / 12).
  expect(dic.differenceInterval / 0.0058).toBeCloseTo(1, 0);
  const [, same] = await sidesOf(`${run}@1`, `${run}@20..25`);
  expect(Math.abs(same.difference)).toBeLessThan(same.differenceInterval);
  expect((await command(["compare", `${run}@DIC`])).stderr).toContain("RUN@CASE");
});

test("runs from files are compared across units, and their wakes by available power", async () => {
  const wake = (depth: number) =>
    asTable(volumeOf(gaussian(depth, 0.2), [0.57, 0.58, 0.59], steps(-0.3, 0.3, 0.02)));
  const path = scratch({
    "a/one.csv": csv(100, 10, { "thrust [N]": (time) => 2000 + Math.sin(9 * time) }),
    "b/two.csv": csv(100, 10, { "thrust [kN]": (time) => 1.8 + Math.sin(9 * time) / 1000 }),
    "a/wake.csv": wake(0.5),
    "b/wake.csv": wake(0.4),
  });
  const folders = [];
  for (const name of ["a", "b"])
    folders.push(
      (
        await runFrom(
          path,
          `${name}/rig.yaml`,
          "--from",
          path(name),
          "--diameter",
          "0.58",
          "--inflow",
          "4",
        )
      ).folder,
    );
  const [{ sides, quantities }] = await cliJson("compare", ...folders, "--out", path("both.html"));
  expect(sides).toMatchObject([{ name: "a" }, { name: "b" }]);
  expect(quantities).toMatchObject([
    {
      channel: "availablePower at 1 D",
      sides: [
        {},
        { difference: expect.closeTo(gaussianPower(0.4, 0.2) - gaussianPower(0.5, 0.2), 2.5) },
      ],
    },
    { channel: "thrust", unit: "N", sides: [{}, { difference: expect.closeTo(-200, 3) }] },
  ]);
  await cliJson("report", folders[0], "--out", path("a.html"));
  for (const name of ["both.html", "a.html"])
    expect(readFileSync(path(name), "utf8")).toContain("available power");
});

test("directions are compared across north, and an angle that goes round is left out", async () => {
  const path = scratch(
    Object.fromEntries(
      [358, 1].map((mean) => [
        `${mean}/vane.csv`,
        csv(400, 100, {
          "direction [deg]": (time) => (mean + 360 + 5 * Math.sin(2 * Math.PI * time)) % 360,
          "encoder [deg]": (time) => (500 * time) % 360,
        }),
      ]),
    ),
  );
  const runs = [];
  for (const name of ["358", "1"])
    runs.push((await runFrom(path, `${name}/rig.yaml`, "--from", path(name))).folder);
  expect((await cliJson("compare", ...runs))[0].quantities).toMatchObject([
    {
      channel: "direction",
      sides: [
        { mean: expect.closeTo(358) },
        { mean: expect.closeTo(1), difference: expect.closeTo(3) },
      ],
    },
  ]);
  expect((await command(["compare", runs[0]])).stderr).toContain("has no two cases");
});

test("a wake without units says so in its run, and one in mm/s raises an alarm", async () => {
  const volume = volumeOf(
    (...place) => gaussian(0.5, 0.2)(...place).map((part) => 1000 * part),
    [0.57, 0.58],
    steps(-0.3, 0.3, 0.02),
  );
  const path = scratch({ "wake.csv": `x,y,z,u,v,w\n${asTable(volume)}\n` });
  const flags = ["--from", path(), "--diameter", "0.58", "--inflow", "4"];
  expect((await command(["init", "--out", path("rig.yaml"), ...flags])).status).toBe(0);
  expect(readFileSync(path("rig.yaml"), "utf8")).toContain("does not state metres");
  const { run, log } = await startWatched(path("rig.yaml"));
  await run.finished;
  expect(
    log("notice")
      .map(({ message }) => message)
      .join(),
  ).toContain("taken as m/s");
  expect(log("alarm")).toMatchObject([{ message: expect.stringContaining("Check the units") }]);
});
