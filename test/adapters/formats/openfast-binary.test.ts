import { expect, test } from "vitest";
import { parseOpenFastBinary } from "../../../adapters/formats/series/openfast-binary.ts";

// The reference data has file ids 2, 3 and 4. This is id 1, with its packed times.
const FILE = Buffer.concat([
  ...[
    Int16Array.of(1),
    Int32Array.of(1, 2),
    Float64Array.of(100, -50),
    Float32Array.of(4, 10),
    Int32Array.of(2),
  ].map(({ buffer }) => Buffer.from(buffer)),
  Buffer.from("hiTime      RootMyb1  (s)       (kN\xb7m)    ", "latin1"),
  ...[Int32Array.of(-50, -25), Int16Array.of(14, -10)].map(({ buffer }) => Buffer.from(buffer)),
]);

test("unpacks times and values, and reads Latin-1 units", () => {
  const { time, channels, values } = parseOpenFastBinary(FILE);
  expect([[...time!], channels, [...values[0]]]).toEqual([
    [0, 0.25],
    [{ name: "RootMyb1", unit: "kN·m" }],
    [1, -5],
  ]);
});

test("every truncation is refused as such", () => {
  for (let length = 2; length < FILE.length; length++)
    expect(() => parseOpenFastBinary(FILE.subarray(0, length))).toThrow("cut off");
});

test("an inflated row count allocates nothing", () => {
  const inflated = Buffer.from(FILE);
  inflated.writeInt32LE(2 ** 31 - 1, 6);
  expect(() => parseOpenFastBinary(inflated)).toThrow("has room for 2 rows");
});
