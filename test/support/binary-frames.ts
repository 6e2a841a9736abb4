import { deflateSync } from "node:zlib";
import type { Field } from "../../src/core/field.ts";

/** As DaVis stores it: rows from the top, y scaled by a negative factor, and v downwards. Cells of 1 × 1.5 mm from the origin. */
export function asVc7({ x, y, u, v }: Field, isPacked: boolean) {
  const header = Buffer.alloc(256);
  [0, isPacked ? 2 : 0, isPacked ? 1 : 2, 0].forEach((value, index) =>
    header.writeInt16LE(value, 2 * index),
  );
  [x.length, y.length, 1, 1].forEach((value, index) => header.writeInt32LE(value, 8 + 4 * index));
  header.writeInt16LE(16, 26);
  const topDown = (values: Float64Array, factor: number) =>
    Array.from(
      values,
      (_, cell) =>
        factor *
        values[(y.length - 1 - Math.floor(cell / x.length)) * x.length + (cell % x.length)],
    );
  const [vectors, unused] = [[topDown(u, 2), topDown(v, -2)], topDown(u, 0)];
  // The packed one holds its vectors as the second of four candidates.
  const planes = isPacked
    ? [unused.map(() => 2), unused, unused, ...vectors, unused, unused, unused, unused]
    : vectors;
  const raw = Buffer.from(Float32Array.from(planes.flat()).buffer);
  const packed = deflateSync(raw);
  const scales = `FrameScaleX0=${1 / 16}\n-0.5\nmm\n\nFrameScaleY0=${-1.5 / 16}\n${1.5 * (y.length - 0.5)}\nmm\n\nFrameScaleI0=0.5\n0\nm/s\n\n`;
  return Buffer.concat([
    header,
    ...(isPacked ? [Buffer.from(Uint32Array.of(packed.length).buffer), packed] : [raw]),
    Buffer.from(scales),
  ]);
}

/** NetCDF-3 classic, with the variables x, y, u(y, x) and v(y, x) as doubles. */
export function asNetCdf({ x, y, u, v }: Field) {
  const words = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer).swap32();
  const name = (letter: string) => Buffer.concat([words(1), Buffer.from(`${letter}\0\0\0`)]);
  const variables = [
    ["x", [1], x],
    ["y", [0], y],
    ["u", [0, 1], u],
    ["v", [0, 1], v],
  ] as const;
  const header = (start: number) =>
    Buffer.concat([
      Buffer.from("CDF\x01"),
      ...[
        words(0, 10, 2),
        name("y"),
        words(y.length),
        name("x"),
        words(x.length),
        words(0, 0, 11, 4),
      ],
      ...variables.flatMap(([letter, dimensions, values]) => [
        name(letter),
        words(
          dimensions.length,
          ...dimensions,
          0,
          0,
          6,
          values.byteLength,
          (start += values.byteLength) - values.byteLength,
        ),
      ]),
    ]);
  return Buffer.concat([
    header(header(0).length),
    ...variables.map(([, , values]) => Buffer.from(values.slice().buffer).swap64()),
  ]);
}
