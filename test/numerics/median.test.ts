import fc from "fast-check";
import { expect, test } from "vitest";
import { medianInPlace } from "../../src/numerics/median.ts";

test("agrees with sorting", () => {
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, maxLength: 60 }),
      (values) => {
        const sorted = values.toSorted((a, b) => a - b);
        expect(medianInPlace(Float64Array.from(values))).toBe(
          (sorted[(values.length - 1) >> 1] + sorted[values.length >> 1]) / 2,
        );
      },
    ),
  );
});
