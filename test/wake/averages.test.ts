import { expect, test } from "vitest";
import { Random } from "../../simulators/random.ts";
import { withGains } from "../../src/wake/gain.ts";
import { axisOf } from "../../src/wake/lattice.ts";
import { actuatorDiscPower } from "../../src/wake/sections.ts";
import { withCriterion } from "../../src/wake/volume.ts";
import { largest } from "../support/operators.ts";
import {
  D,
  type Flow,
  gaussian,
  gaussianPower,
  newCase,
  particlesOf,
  pointsOf,
  R,
  resultOf,
  steps,
  U,
  UNPHASED,
  volumeOf,
} from "../support/wakes.ts";

const sectionOf = (flow: Flow, ys?: number[], zs?: number[]) =>
  resultOf(newCase(), [volumeOf(flow, [1], ys, zs)]).sections[0];
const repeat = <Item>(count: number, make: (index: number) => Item) =>
  Array.from({ length: count }, (_, index) => make(index));

test("the actuator disc gives the paper's figures", () => {
  expect([0.58, 0.57, 0.56].map((thrust) => actuatorDiscPower(thrust).toFixed(2))).toEqual([
    "0.27",
    "0.28",
    "0.29",
  ]);
});

test.for([
  [0.5, 0.2],
  [0.7, 0.12],
  [0.2, 0.4],
])(
  "on a 12.5 mm grid, a Gaussian wake's power is within 0.1 %%: %d deep, σ = %d",
  ([depth, sigma]) => {
    for (const offset of [0, 0.004, 0.00625]) {
      const { availablePower, coverage } = sectionOf(
        gaussian(depth, sigma),
        steps(offset - 0.45, offset + 0.45, 0.0125),
      );
      expect(Math.abs(availablePower / gaussianPower(depth, sigma) - 1)).toBeLessThan(0.001);
      expect(coverage).toBeCloseTo(1, 9);
    }
  },
);

test("a wake off the axis has its centre, width and asymmetry", () => {
  const { centre, width, asymmetry, deficit } = sectionOf(gaussian(0.5, 0.12, 0.06));
  expect([centre.y, centre.z]).toEqual([expect.closeTo(0.06, 2.7), expect.closeTo(0, 3)]);
  expect(width / (2 * 0.12 * Math.sqrt(2 * Math.LN2))).toBeCloseTo(1, 1.3);
  expect([asymmetry < 0, deficit > 0]).toEqual([true, true]);
  // Each half's centroid is 4R/3π from the axis.
  expect(sectionOf((_, y) => [3 + y]).asymmetry).toBeCloseTo((8 * R) / (3 * Math.PI) / 3, 3);
});

test("a disc that is partly outside, or has holes, states its coverage and is not biased; too little gives no figure", () => {
  const [flow, truth] = [gaussian(0.5, 0.2), gaussianPower(0.5, 0.2)];
  const cut = sectionOf(flow, steps(-0.35, 0.1375, 0.0125), steps(-0.35, 0.35, 0.0125));
  expect(cut.coverage).toBeCloseTo(0.8, 1.5);
  expect(cut.availablePower / truth).toBeCloseTo(1, 2);
  const holed = sectionOf((x, y, z) => (y > 0.02 && z > 0.02 ? [NaN] : flow(x, y, z)));
  expect([holed.coverage, holed.availablePower / truth]).toEqual([
    expect.closeTo(0.79, 1.5),
    expect.closeTo(1, 2),
  ]);
  const hollow = sectionOf((x, y, z) => (Math.hypot(y, z) < 0.12 ? [NaN] : flow(x, y, z)));
  expect([hollow.coverage, hollow.availablePower]).toEqual([expect.closeTo(0.83, 1.5), NaN]);
});

test("volumes on different grids merge into one wake, with no figure in the gap between them", () => {
  const flow = gaussian(0.5, 0.2);
  const { sections } = resultOf(newCase(), [
    volumeOf(flow, steps(0.3, 0.35, 0.0125)),
    volumeOf(flow, steps(0.33, 0.41, 0.02), steps(-0.407, 0.393, 0.02)),
    volumeOf(flow, [0.6, 0.6125]),
  ]);
  expect(sections.map(({ x }) => x)).toEqual(
    [...steps(0.3, 0.4, 0.0125), 0.6, 0.6125].map((x) => expect.closeTo(x, 9)),
  );
  expect(
    largest(sections.map(({ availablePower }) => availablePower / gaussianPower(0.5, 0.2) - 1)),
  ).toBeLessThan(0.005);
});

test("binned particles give back the field and its turbulence, whatever the shear and the ghosts", () => {
  const random = new Random(1);
  const flow =
    (intensity: number): Flow =>
    (_, y) =>
      [3 + 20 * y, 0.2, 0].map(
        (mean) => mean + (random.uniform() < 0.003 ? 60 : intensity * U) * random.normal(),
      );
  const [rough, smooth] = [0.05, 0].map((intensity) =>
    resultOf(
      newCase(),
      repeat(30, () => particlesOf(flow(intensity), 10_000, random)),
    ),
  );
  const ys = axisOf(rough.mean.lattice, 1);
  const errors = Array.from(
    rough.mean.u,
    (u, node) => u - 3 - 20 * ys[Math.floor(node / rough.mean.lattice.size[0]) % ys.length],
  );
  expect(largest(errors)).toBeLessThan(0.07);
  expect(rough.outliers / rough.particles).toBeCloseTo(0.009, 2.7);
  for (const { turbulenceIntensity } of rough.sections)
    expect(turbulenceIntensity).toBeCloseTo(0.05, 2.5);
  // Counted as turbulence, this shear would give 0.042.
  for (const { turbulenceIntensity } of smooth.sections)
    expect(turbulenceIntensity).toBeLessThan(0.01);
});

test("the interval of the available power holds the truth 19 times in 20, in a wake that breathes slowly", () => {
  const hits = repeat(100, (seed) => {
    const [random, wake] = [new Random(seed), newCase()];
    let swing = random.normal();
    const snapshots = repeat(
      200,
      () => (
        (swing = 0.7 * swing + 0.71 * random.normal()),
        volumeOf(() => [3 + 0.05 * swing], [1], steps(-0.3, 0.3, 0.1))
      ),
    );
    const [{ availablePower, interval }] = resultOf(wake, snapshots).sections;
    return Math.abs(availablePower - 0.75 ** 3) < interval;
  }).filter(Boolean).length;
  expect(hits).toBeGreaterThan(87);
  expect(hits).toBeLessThan(100);
});

test("means by pitch phase and rotor phase together tell the two apart", () => {
  const [random, wake] = [new Random(2), newCase({ pitchBins: 4, rotorBins: 3, span: 1 })];
  const speedAt = (pitch: number, rotor: number) =>
    3 + 0.4 * Math.sin((pitch * Math.PI) / 180) + 0.1 * Math.cos((rotor * Math.PI) / 60);
  for (let shot = 0; shot < 24; shot++) {
    const phases = { pitchPhase: 90 * shot, rotorPhase: 40 * shot };
    wake.add(
      particlesOf(() => [speedAt(phases.pitchPhase, phases.rotorPhase)], 4000, random),
      phases,
    );
  }
  const { phases } = resultOf(wake);
  expect(phases.map(({ sections }) => sections[0].availablePower)).toEqual(
    [3, 3.4, 3, 2.6].map((u) => expect.closeTo((u / U) ** 3, 2)),
  );
  const means = [...wake.phaseMeans()];
  expect(means).toHaveLength(12);
  for (const { pitchPhase, rotorPhase, volume } of means)
    expect(volume.u.find(Number.isFinite)).toBeCloseTo(speedAt(pitchPhase, rotorPhase), 5);
});

test("particles from two places of the cameras make one wake", () => {
  const random = new Random(3);
  const { sections, outside } = resultOf(
    newCase(),
    [1, 2].flatMap((from) => repeat(16, () => particlesOf(() => [from + 1], 10_000, random, from))),
  );
  expect(outside).toBeLessThan(50);
  expect(sections.map(({ x, deficit }) => [Math.floor(x), deficit])).toEqual(
    [1, 2].flatMap((from) => repeat(5, () => [from, expect.closeTo(1 - (from + 1) / U, 6)])),
  );
});

test("a grid beyond the memory limit is refused before it is made", () => {
  const wake = newCase({ bin: 0.001, memory: 100 });
  wake.add(
    particlesOf(() => [3], 100, new Random(1)),
    UNPHASED,
  );
  expect(() => wake.averages.settle()).toThrow(
    /A grid of \d+ × \d+ × \d+ cells needs .* MB .* the limit is 100 MB/,
  );
});

test("a case is set against a baseline on another grid, and two turbines' power is summed", () => {
  const sectionsAt = (speed: number, xs: number[]) =>
    resultOf(newCase(), [volumeOf(() => [speed], xs)]).sections;
  const baseline = withGains(sectionsAt(U * Math.cbrt(0.2), [3 * D - 0.01, 3 * D + 0.01]), {
    first: 0.37,
    best: 0.37,
  });
  const [within, beyond] = withGains(
    sectionsAt(U * Math.cbrt(0.26), [3 * D, 4 * D]),
    { first: 0.36, best: 0.37 },
    baseline,
  );
  expect(within).toMatchObject({
    gain: expect.closeTo(0.06, 6),
    arrayPower: expect.closeTo(0.4562, 6),
    arrayGain: expect.closeTo(0.4562 / 0.444 - 1, 6),
  });
  expect(beyond.gain).toBeNaN();
});

test("Q and λ2 are those of a known gradient, and are missing on the faces and beside a gap", () => {
  // A strained vortex about a tilted axis: S² + Ω² has the eigenvalues a² − ω² twice, and 4a².
  const [a, turning, axis] = [3, 20, [2 / 7, 3 / 7, 6 / 7]];
  const flow: Flow = (...place) => {
    const along = place.reduce((sum, part, index) => sum + part * axis[index], 0);
    return place.map(
      (part, i) =>
        -a * part +
        3 * a * along * axis[i] +
        turning * (axis[(i + 1) % 3] * place[(i + 2) % 3] - axis[(i + 2) % 3] * place[(i + 1) % 3]),
    );
  };
  const { mean } = resultOf(newCase(), [
    volumeOf(flow, steps(0, 0.06, 0.01), steps(0, 0.1, 0.02), steps(0, 0.12, 0.03)),
  ]);
  const inner = (name: "q" | "lambda2") => [
    ...withCriterion(mean, name, (values) => values.slice()).filter(Number.isFinite),
  ];
  expect(inner("q")).toEqual(repeat(5 * 4 * 3, () => expect.closeTo(turning ** 2 - 3 * a * a, 1)));
  expect(inner("lambda2")).toEqual(
    repeat(5 * 4 * 3, () => expect.closeTo(a * a - turning ** 2, 0)),
  );
  mean.u[(2 * 6 + 2) * 7 + 3] = NaN;
  expect([inner("q").length, inner("lambda2").length]).toEqual([54, 54]);
});

test("a volume whose invalid nodes are left out of its table is still a volume", () => {
  const places = steps(-0.45, 0.45, 0.0125).flatMap((y, _, all) => all.map((z) => [1, y, z]));
  const holed = pointsOf(
    places.filter((_, index) => index % 7 > 0),
    gaussian(0.5, 0.2),
  );
  const [{ availablePower, coverage }] = resultOf(newCase(), [holed]).sections;
  expect([availablePower, coverage]).toEqual([
    expect.closeTo(gaussianPower(0.5, 0.2), 2.7),
    expect.closeTo(6 / 7, 1.7),
  ]);
});
