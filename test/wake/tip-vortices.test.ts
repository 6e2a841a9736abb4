import { expect, test } from "vitest";
import { parseDataFile } from "../../adapters/formats/registry.ts";
import { Plant } from "../../simulators/dic/plant.ts";
import { Random } from "../../simulators/random.ts";
import { planeFile } from "../../simulators/wake/cameras.ts";
import { RingWake } from "../../simulators/wake/ring-wake.ts";
import { induce, type Ring } from "../../simulators/wake/ring.ts";
import { HarmonicFit } from "../../src/rotor/harmonics.ts";
import { findVortices } from "../../src/vortex/find.ts";
import { leapfrogOnset } from "../../src/wake/tip-vortices.ts";
import { largest } from "../support/operators.ts";
import { D, newCase, R, resultOf, steps, U, volumeOf } from "../support/wakes.ts";

const FREQUENCY = 1.72;

/** The rings at 30 times, behind the simulated turbine under this swing of its pitch. */
function ringsUnder(amplitude: number) {
  const [plant, wake] = [new Plant(new Random(1)), new RingWake()];
  const shots: { time: number; rings: readonly Ring[] }[] = [];
  for (let [step, number] = [0, -1]; shots.length < 30; step++) {
    const time = step / 2000;
    plant.advance(
      1 / 2000,
      Array(3).fill(9 + amplitude * (0.5 + Math.sin(2 * Math.PI * FREQUENCY * time))),
      8.6e-6 * plant.rotorSpeed ** 2,
    );
    if (Math.floor(3 * plant.turns) > number)
      wake.shed({
        ...plant,
        number: ++number,
        time: time - (2 * Math.PI * (plant.turns - number / 3)) / plant.rotorSpeed,
      });
    if (time > 2 && step % 163 === 0) shots.push({ time, rings: wake.ringsAt(time) });
  }
  return shots;
}

test("a ring has Biot and Savart's speed at its centre, and a row of them that of a vortex sheet", () => {
  const induced = new Float64Array(2);
  induce([{ x: 0, radius: 2, circulation: 3 }], 0, 0, 0, induced);
  expect(induced[0]).toBeCloseTo(-3 / 4, 9);
  induce(
    steps(-200, 200, 0.1).map((x) => ({ x, radius: 1, circulation: 0.2 })),
    0,
    0.6,
    0,
    induced,
  );
  expect([...induced]).toEqual([expect.closeTo(-2, 3), expect.closeTo(0, 6)]);
});

test("leapfrogging is placed within 0.1 D; it is steady without DIC, and moves with the pitch cycle under it", () => {
  const [steady, pulsed] = [0, 2].map((amplitude) => {
    const fit = new HarmonicFit(1);
    const errors = ringsUnder(amplitude).flatMap(({ time, rings }, index) => {
      const frame = parseDataFile(
        Buffer.from(planeFile({ rings, index, time, seed: 1 })),
        "plane.dat",
      );
      const found =
        frame.kind === "frame"
          ? leapfrogOnset(findVortices(frame.field, { model: "scully" })) / D
          : NaN;
      const truth =
        leapfrogOnset(
          rings
            .filter(({ x }) => x > 0.3 && x < 2.43)
            .map((ring) => ({ ...ring, y: ring.radius, coreRadius: 0 })),
        ) / D;
      if (Number.isNaN(found) && Number.isNaN(truth)) return [];
      fit.add(
        Math.cos(2 * Math.PI * FREQUENCY * time),
        Math.sin(2 * Math.PI * FREQUENCY * time),
        found,
      );
      return found - truth;
    });
    expect(errors.length).toBeGreaterThan(25);
    expect(largest(errors)).toBeLessThan(0.1);
    return fit.solve();
  });
  expect(steady.mean).toBeCloseTo(2.5, 0);
  expect(steady.harmonics[0].amplitude).toBeLessThan(0.05);
  expect(pulsed.harmonics[0].amplitude).toBeGreaterThan(0.3);
});

test("a tip vortex's radius against its age is found at each azimuth, over the blades' passages", () => {
  // A helix that dips inboard, and lies 2 % further out at 270° than at 90°.
  const radiusAt = (age: number, side: number) => R * (1 + 0.01 * side + 0.0003 * (age - 60));
  const wake = newCase({ azimuths: [90, 270] });
  for (const rotorPhase of [30, 70, 150, 190]) {
    const flow = (x: number, y: number) => {
      const [side, azimuth] = y > 0 ? [1, 270] : [-1, 90];
      const ages = [0, 120, 240].map((more) => more + ((rotorPhase - azimuth + 360) % 120));
      const parts = ages.map((age) => {
        const [along, out] = [x - (0.1 * age) / 120, Math.abs(y) - radiusAt(age, side)];
        return [out, -side * along].map(
          (arm) => (0.025 * arm) / (along ** 2 + out ** 2 + 0.012 ** 2),
        );
      });
      return [0, 1].map((axis) =>
        parts.reduce((sum, part) => sum + part[axis], axis === 0 ? 0.8 * U : 0),
      );
    };
    wake.add(
      volumeOf(flow, steps(-0.04, 0.34, 0.005), steps(-0.4, 0.4, 0.005), [-0.005, 0, 0.005]),
      { pitchPhase: NaN, rotorPhase },
    );
  }
  const { tipVortex } = resultOf(wake);
  expect(tipVortex.map(({ azimuth, age, passages }) => [azimuth, age, passages])).toEqual([
    ...[60, 100, 180, 220, 300, 340].map((age) => [90, age, 2]),
    ...[0, 40, 120, 160, 240, 280].map((age) => [270, age, 2]),
  ]);
  expect(
    largest(
      tipVortex.map(
        ({ azimuth, age, radius }) => (radius - radiusAt(age, azimuth === 270 ? 1 : -1)) / R,
      ),
    ),
  ).toBeLessThan(0.002);
});
