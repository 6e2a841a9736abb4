import { expect, test } from "vitest";
import { CORE_THRESHOLD, gamma1At, gamma2 } from "../../src/vortex/gamma.ts";
import { planeOf } from "../../src/vortex/plane.ts";
import { analyticField, unitVortex } from "../support/fields.ts";

const convected = (sense: number) =>
  planeOf(analyticField({ vortices: [unitVortex(40, 30, 8, sense)], background: () => [5, -2] }));

test.for([1, -1])(
  "Γ1 is %i at a centre once convection is removed, and near zero otherwise",
  (sense) => {
    expect(gamma1At(convected(sense), 40, 30, 5, -2)).toBeCloseTo(sense, 9);
    expect(Math.abs(gamma1At(convected(sense), 40, 30, 0, 0))).toBeLessThan(0.1);
  },
);

test("Γ2 ignores convection, and crosses 2/π at the core radius", () => {
  const row = gamma2(convected(1)).subarray(30 * 80 + 40);
  expect(row[0]).toBeCloseTo(1, 9);
  expect(row[7]).toBeGreaterThan(CORE_THRESHOLD);
  expect(row[9]).toBeLessThan(CORE_THRESHOLD);
});
