import { expect, test } from "vitest";
import { conversionFactor, parseQuantity } from "../../src/core/units.ts";

test.for([
  ["10 kHz", "frequency", 10_000],
  ["10khz", "frequency", 10_000],
  ["0,5 s", "time", 0.5],
  ["250 μs", "time", 250e-6],
  ["580 mm", "length", 0.58],
  ["1.2e0 kg/m³", "density", 1.2],
] as const)("%s is read into SI units", ([text, dimension, value]) => {
  expect(parseQuantity(text, dimension)).toBeCloseTo(value, 12);
});

test.for(["10", "10 m", "fast", "1,000 Hz", "1e999 Hz"])("%s is not a frequency", (text) => {
  expect(parseQuantity(text, "frequency")).toBeUndefined();
});

test("converts only within a dimension, and never an unknown unit", () => {
  expect(conversionFactor("rpm", "rad/s")).toBeCloseTo((2 * Math.PI) / 60, 15);
  expect(conversionFactor("rpm", "m/s")).toBeUndefined();
  expect(conversionFactor("unknown", "unknown")).toBeUndefined();
});
