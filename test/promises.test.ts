import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { encodeSetPoint } from "../adapters/formats/packet/set-point.ts";
import { readReview } from "../adapters/recording/review.ts";
import { createProgram } from "../src/cli/program.ts";
import { loadRig } from "../src/cli/wiring.ts";
import { packageFile } from "../src/core/package-files.ts";
import * as library from "../src/index.ts";
import { summariseRun } from "../src/pipeline/summary.ts";
import { scratch } from "./support/files.ts";
import { runOperator, sampled } from "./support/operators.ts";

// What has been released keeps working. Add to these lists and fixtures; never change them.

test("the library's exports", () => {
  expect(Object.keys(library)).toEqual(
    expect.arrayContaining([
      "InputError",
      "Refusal",
      "criteriaOf",
      "findVortices",
      "openRecording",
      "readField",
      "readSeries",
      "readTracks",
      "rolling",
      "startReplay",
      "startRun",
    ]),
  );
});

test("the commands and their flags", () => {
  const flags = Object.fromEntries(
    createProgram()
      .commands.flatMap((command) => [command, ...command.commands])
      .map((command) => [command.name(), command.options.map(({ long }) => long)]),
  );
  const including = (list: string) => expect.arrayContaining(list.split(" ").filter(Boolean));
  expect(flags).toMatchObject({
    demo: including("--listen --no-web --duration --seed --rig --no-arm"),
    init: including(
      "--out --from --rate --frame-rate --diameter --inflow --stream --time --decimal --dates --encoding",
    ),
    campaign: including("--listen --no-web"),
    export: including("--out --format --stream --from --to --case"),
    report: including("--out --figures"),
    compare: including("--channel --out --figures"),
    check: including(""),
    run: including("--listen --no-web --duration --out --no-record"),
    replay: including("--listen --no-web --duration --out --no-record --speed --rig"),
    simulate: including(
      "--time --decimal --write-rig --rig --udp --folder --frame-rate --rate --speed --duration --seed --box --keep",
    ),
    inspect: including("--stream --time --decimal --dates --encoding"),
    vortices: including(
      "--method --model --scheme --neighbours --compare --scale --dt --velocity-scale --flip --shift --region --mask --summary --out --pictures --phase --phase-after --blades --rotor-speed --rotor-x --rate --inflow --density",
    ),
    ports: including(""),
    phase: including(
      "--time --decimal --channel --angle --pulse --speed --cycle --angle-unit --speed-unit --counts-per-turn --edge --levels --offset --trigger --bins --harmonics --rate --out",
    ),
    strain: including(
      "--time --decimal --load --reading --load-unit --arm --gravity --degree --out",
    ),
    probe: including("--attack --sideslip --ports --dynamic-pressure --decimal --degree --out"),
    wind: including(
      "--time --decimal --columns --angle-unit --lever-arm --mounting --delay --turbine --rate --out",
    ),
    encounters: including(
      "--time --decimal --method --drift --least --bandwidth --legs --rotor-speed --blades --thrust-coefficient --rate --out",
    ),
    wake: including(
      "--diameter --inflow --baseline --out --scale --velocity-scale --shift --decimal --bin --overlap --least-count --region --memory --pitch-frequency --rotor-speed --phases --rate --pitch-bins --rotor-bins --blades --azimuth --thrust-coefficient --power-coefficient --best-power-coefficient",
    ),
    blade: including(
      "--time --decimal --out --azimuth --angle-unit --span --blade --blades --radii --quantity --tip --bins --chord --inflow",
    ),
    backfill: including("--rig --url --database --org --username --every-sample --all"),
    dashboards: including("--out"),
    worker: including("--threads --prefix --username --ca --cert --key"),
  });
});

test("a recording and a rig of format 1 open whole, and replay", async () => {
  const folder = packageFile("test/fixtures/format-1");
  const { streams, ...run } = await summariseRun(await library.openRecording(folder));
  expect(run).toMatchObject({
    name: "format-1",
    ending: "stopped",
    damage: [],
    events: [{ message: "pitch to 9°" }, { type: "gap", lost: 1 }, { type: "end" }],
  });
  expect(streams.map(({ name, rows, digest }) => `${name} ${rows} ${digest}`)).toEqual([
    "box 59 925611ffa8a2ca07",
    "piv 1 3436ad46d67f6567",
    "health 3 73096775261f75d7",
    "stats 7 96b560ff5af871b8",
    "tip 1 e25c3acf25446b49",
    "atFrames 1 4baee689045261c5",
    "events 3 58b2b5e8362319b6",
  ]);
  expect((await loadRig(`${folder}/rig.yaml`)).sources).toHaveLength(2);

  const replay = await library.startReplay(folder, { recording: false });
  await replay.finished;
  expect(replay.comparison()).toMatchObject({ stats: true, atFrames: true });
});

test("a calibration file of format 1", async () => {
  const files = { "strain.json": readFileSync(packageFile("test/fixtures/strain-1.json"), "utf8") };
  const options = "use: condition, channels: [{ name: x, calibration: { file: strain.json } }]";
  const { out } = await runOperator(options, sampled(2, 1, { "x [V]": (time) => 1 + time }), {
    files,
  });
  expect(out.x).toEqual([expect.closeTo(0.21, 2), expect.closeTo(0.56, 2)]);
});

test("a probe's calibration file of format 1", async () => {
  const files = { "probe.json": readFileSync(packageFile("test/fixtures/probe-1.json"), "utf8") };
  const pressures = {
    "centre [Pa]": () => 205,
    "top [Pa]": () => -112,
    "bottom [Pa]": () => 57,
    "right [Pa]": () => -35,
    "left [Pa]": () => -35,
  };
  const { out } = await runOperator(
    "use: probe, calibration: probe.json, staticPressure: 1 bar, temperature: 288 K",
    sampled(2, 1, pressures),
    { files },
  );
  expect([out.attack[0], out.sideslip[0], out.airspeed[0]]).toEqual(
    [10, 0, 19].map((value) => expect.closeTo(value, 0.5)),
  );
});

test("a review of format 1", () => {
  const folder = scratch({
    "review.json": '{"version": 1, "verdict": "bad", "note": "Laser off"}',
  })();
  expect(readReview(folder)).toEqual({ verdict: "bad", note: "Laser off" });
});

test("the set-point packet", () => {
  const setPoint = {
    heartbeat: 1,
    session: 2,
    state: 1,
    pitch1: 1,
    pitch2: 2,
    pitch3: 3,
    torque: 4,
    mean: 5,
    amplitude: 6,
    helix: 7,
    frequency: 8,
    phase: 9,
    torqueGain: 10,
    echo: 11,
  };
  expect(
    Buffer.from(encodeSetPoint(setPoint, false)).toString("hex").match(/.{8}/g)!.join(" "),
  ).toBe(
    "00000001 00000002 00000001 3f800000 40000000 40400000 40800000 40a00000 40c00000 40e00000 41000000 41100000 41200000 40260000 00000000",
  );
});
