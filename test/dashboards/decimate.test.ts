import fc from "fast-check";
import { expect, test } from "vitest";
import { decimate } from "../../dashboards/live/model/decimate.ts";
import { range } from "../support/streams.ts";

test("keeps a one-sample peak and dip wherever they are, in about two points per column", () => {
  const time = Float64Array.from(range(20_000, (index) => index / 1000));
  fc.assert(
    fc.property(
      fc.uniqueArray(fc.nat(19_999), { minLength: 2, maxLength: 2 }),
      fc.integer({ min: 1, max: 900 }),
      ([peak, dip], columns) => {
        const values = time.map((_, index) => (index === peak ? 5 : index === dip ? -3 : 0));
        const [times, drawn] = decimate(time, values, { from: 0, to: 20 }, columns, 0.01);
        expect(drawn.filter(Boolean)).toEqual(peak < dip ? [5, -3] : [-3, 5]);
        expect(times.length).toBeLessThanOrEqual(2 * columns + 2);
      },
    ),
  );
});

test("breaks the line at a gap and at a missing value, and does not draw them as zero", () => {
  const trace = decimate(
    Float64Array.of(0, 1, 2, 3, 9, 10),
    Float64Array.of(1, 2, NaN, 4, 5, 6),
    { from: 0, to: 10 },
    100,
    2.5,
  );
  expect(trace).toEqual([
    [0, 1, 2, 3, 6, 9, 10],
    [1, 2, null, 4, null, 5, 6],
  ]);
});
