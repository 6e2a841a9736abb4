import { expect, test } from "vitest";
import { Random } from "../../simulators/random.ts";
import { CorrelatedMean, differenceOf, intervalOf } from "../../src/numerics/correlated-mean.ts";
import { range } from "../support/streams.ts";

/** Noise of variance one, in which each sample keeps this share of the one before. */
function estimateOf(seed: number, length: number, memory: number, cycle = 0) {
  const random = new Random(seed);
  let value = random.normal();
  const values = new Float64Array(length).map((_, row) => {
    value = memory * value + Math.sqrt(1 - memory ** 2) * random.normal();
    return value + cycle * Math.sin((2 * Math.PI * row) / 100);
  });
  return new CorrelatedMean().add(values.subarray(0, 7)).add(values.subarray(7)).estimate;
}

test.for([
  [12, 0],
  [300, 0.5],
  [300, 0.9],
  [5000, 0.99],
])(
  "the interval of a difference holds the truth 19 times in 20: %d samples with a memory of %d",
  ([length, memory]) => {
    const differences = range(300).map((seed) =>
      differenceOf(estimateOf(seed, length, memory), estimateOf(1000 + seed, length, memory)),
    );
    const hits = differences.filter((own) => Math.abs(own.mean) < intervalOf(own)).length;
    expect(hits).toBeGreaterThan(0.91 * 300);
    expect(hits).toBeLessThan(0.995 * 300);
    const truth = 1.96 * Math.sqrt((2 * (1 + memory)) / (1 - memory) / length);
    expect(differences.map(intervalOf).sort((a, b) => a - b)[150] / truth).toBeLessThan(1.5);
  },
);

test("a cycle five times the noise hardly widens the interval, and a constant has none", () => {
  expect(intervalOf(estimateOf(1, 10_000, 0, 5))).toBeLessThan(3 * 0.0196);
  const constant = new CorrelatedMean().add(Float64Array.of(2, NaN, 2, 2));
  expect([constant.estimate.mean, intervalOf(constant.estimate)]).toEqual([2, 0]);
});
