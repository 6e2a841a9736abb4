import { expect, test } from "vitest";
import { decodePackets } from "../../../adapters/formats/packet/decode.ts";
import { packetLayout } from "../../../adapters/formats/packet/layout.ts";

function decode(options: object, hex: string) {
  const layout = packetLayout.parse(options);
  const bytes = Uint8Array.from(Buffer.from(hex.replaceAll(" ", ""), "hex"));
  expect(layout.size).toBe(bytes.length);
  const columns = layout.columns.map(() => new Float64Array(layout.samples));
  decodePackets(layout, [{ view: new DataView(bytes.buffer), offset: 0 }], columns);
  return columns.map((column) => [...column]);
}

const field = (type: string, more = {}) => ({ name: type, type, ...more });

test.for([
  ["big", "02 fe fe fffe fffe fffffffe fffffffe c0200000 400921fb54442d18"],
  ["little", "02 fe fe feff feff feffffff feffffff 000020c0 182d4454fb210940"],
])("reads the nine types in %s-endian order", ([byteOrder, hex]) => {
  const fields = [
    "boolean",
    "int8",
    "uint8",
    "int16",
    "uint16",
    "int32",
    "uint32",
    "float32",
    "float64",
  ].map((type) => field(type));
  expect(decode({ byteOrder, fields }, hex).flat()).toEqual([
    1,
    -2,
    254,
    -2,
    65534,
    -2,
    4294967294,
    -2.5,
    Math.PI,
  ]);
});

test.for<[string, object, string]>([
  ["interleaved", {}, "01 0002 03 0004"],
  ["one field after another", { order: "byField" }, "01 03 0002 0004"],
  ["padded", { stride: 5 }, "01 0002 eeee 03 0004 eeee"],
  [
    "at offsets",
    { fields: [field("uint8", { offset: 5 }), field("uint16", { offset: 2 })], size: 12 },
    "eeee 0002 ee 01 0004 ee 03 eeee",
  ],
])("reads several samples per packet, %s", ([, options, hex]) => {
  expect(
    decode({ samples: 2, fields: [field("uint8"), field("uint16")], ...options }, hex),
  ).toEqual([
    [1, 3],
    [2, 4],
  ]);
});

test("a header's value holds for each of its packet's samples", () => {
  expect(
    decode({ samples: 3, header: [field("uint16")], fields: [field("int8")] }, "0007 01 02 03"),
  ).toEqual([
    [7, 7, 7],
    [1, 2, 3],
  ]);
});

test.for<[object, string]>([
  [{ fields: [field("uint32"), field("uint8", { offset: 2 })] }, "overlaps"],
  [{ fields: [field("uint8"), field("uint8")] }, "already called"],
  [
    { fields: [field("uint8", { role: "counter" }), field("uint16", { role: "clock" })] },
    "Only one field",
  ],
  [{ fields: [field("uint32", { role: "clock", unit: "rpm" })] }, "A clock's unit"],
  [{ fields: [field("float64")], size: 4 }, "take 8 bytes"],
  [{ fields: [field("float64")], samples: 60_000 }, "the limit is 65507"],
])("refuses an impossible layout (%#)", ([options, message]) => {
  expect(packetLayout.safeParse(options).error?.issues[0].message).toContain(message);
});
