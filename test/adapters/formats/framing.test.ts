import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { framingOf, streamOptions } from "../../../adapters/byte-stream/framing.ts";
import { CHECKSUMS } from "../../../adapters/formats/framing/checksum.ts";
import { range } from "../../support/streams.ts";

function reader(options: object) {
  const packets: Buffer[] = [];
  const rejects: { reason: string; lost: number }[] = [];
  const framer = framingOf(streamOptions.parse({ rate: "100 Hz", ...options })).createFramer({
    packet: (bytes) => packets.push(Buffer.from(bytes)),
    reject: (_, reason, lost) => rejects.push({ reason, lost }),
  });
  const feed = (...chunks: (string | Uint8Array)[]) => {
    for (const chunk of chunks) framer.push(Buffer.from(chunk));
    framer.interrupt();
  };
  const rows = () =>
    packets.map((packet) => range(packet.length / 8, (index) => packet.readDoubleBE(8 * index)));
  return { feed, packets, rows, rejects };
}

test("the checksums give the check values of the CRC catalogue", () => {
  const sums = Object.entries(CHECKSUMS).map(([name, { of }]) => [
    name,
    of(Buffer.from("123456789")),
  ]);
  expect(Object.fromEntries(sums)).toEqual({
    xor: 0x31,
    sum8: 0xdd,
    sum16: 0x1dd,
    "crc16-ccitt": 0x29b1,
    "crc16-xmodem": 0x31c3,
    "crc16-modbus": 0x4b37,
    "crc16-arc": 0xbb3d,
  });
});

describe("binary frames", () => {
  const packet = { fields: [{ name: "value", type: "uint32" }] };
  const XOR = { packet, frame: { sync: "AA 55", length: "uint8", checksum: "xor" } };
  const xorFrame = (value: number) => {
    const frame = Buffer.from([0xaa, 0x55, 4, 0, 0, 0, 0, 0]);
    frame.writeUInt32BE(value, 3);
    frame[7] = frame.subarray(2, 7).reduce((a, b) => a ^ b);
    return frame;
  };
  const valuesOf = (packets: Buffer[]) => packets.map((bytes) => bytes.readUInt32BE());

  test("a Modbus request is a frame, low byte of the CRC first", () => {
    const { feed, packets } = reader({
      packet,
      frame: { sync: "01 03", checksum: "crc16-modbus", checksumFrom: "sync" },
    });
    feed(Buffer.from("01030000000AC5CD", "hex"));
    expect(valuesOf(packets)).toEqual([10]);
  });

  test("whatever the packets hold and wherever the stream is split, all are found", () => {
    const value = fc.oneof(fc.nat(), fc.constantFrom(0xaa55aa55, 0xaa5504aa, 0xaa));
    fc.assert(
      fc.property(fc.array(value), fc.nat(), (values, split) => {
        const bytes = Buffer.concat(values.map(xorFrame));
        const { feed, packets, rejects } = reader(XOR);
        feed(
          bytes.subarray(0, split % (bytes.length + 1)),
          bytes.subarray(split % (bytes.length + 1)),
        );
        expect([valuesOf(packets), rejects]).toEqual([values, []]);
      }),
    );
  });

  test("a cut frame that the next one fills up never passes, not even when the checksum agrees", () => {
    for (let kept = 1; kept < 8; kept++) {
      for (let value = 0; value < 256; value++) {
        const { feed, packets } = reader(XOR);
        const cut = xorFrame(value << 16).subarray(0, kept);
        feed(xorFrame(0), xorFrame(1), cut, xorFrame(2), xorFrame(3));
        expect(valuesOf(packets), `${kept} bytes of ${value}`).toEqual([0, 1, 2, 3]);
      }
    }
  });

  test("damage costs only its own frame, and is named", () => {
    const { feed, packets, rejects } = reader(XOR);
    const badSum = xorFrame(2).fill(9, 5, 6);
    const badLength = xorFrame(5).fill(200, 2, 3);
    feed(
      ...[0, 1, badSum, 3, 4, badLength, 6, 7, "zz", 8, 9].map((part) =>
        typeof part === "number" ? xorFrame(part) : part,
      ),
    );
    expect(valuesOf(packets)).toEqual([0, 1, 3, 4, 6, 7, 8, 9]);
    expect(rejects).toEqual([
      { reason: "its checksum is wrong", lost: 1 },
      { reason: "its length reads 200, and the rig's layout makes it 4", lost: 1 },
      { reason: "2 bytes made no whole frame", lost: 0 },
    ]);
  });
});

describe("lines", () => {
  const fields = [{ name: "a" }, { name: "b" }];

  test("every separator and line end gives the same samples, at every split", () => {
    const text = "\n1.5,-2\r\n3e2; 4\r5\t6\n\n 7  NaN \n8,,\n";
    for (let split = 0; split < text.length; split++) {
      const { feed, rows } = reader({ lines: { fields } });
      feed(text.slice(0, split), text.slice(split));
      expect(rows()).toEqual([
        [1.5, -2],
        [300, 4],
        [5, 6],
        [7, NaN],
        [8, NaN],
      ]);
    }
  });

  test("a number cut at either end, or joined across a break, never becomes a sample", () => {
    const { feed, rows } = reader({ lines: { fields: [{ name: "a" }] } });
    feed("34.5\n1234.5\n12");
    feed("4.5\n2234.5\n");
    expect(rows()).toEqual([[1234.5], [2234.5]]);
  });

  test("a real NMEA sentence passes its checksum, and with one digit changed it does not", () => {
    const { feed, rows, rejects } = reader({
      lines: {
        prefix: "$GPVTG",
        checksum: "xor",
        fields: range(8).map((index) => ({ name: `cell${index}`, skip: index % 2 === 1 })),
      },
    });
    const sentence = "$GPVTG,054.7,T,034.4,M,005.5,N,010.2,K*48\r\n";
    feed(sentence, "$GPTXT,hello\r\n", sentence.replace("054", "064"), "$GPVTG,05", sentence);
    expect(rows()).toEqual(Array(2).fill([54.7, 34.4, 5.5, 10.2]));
    expect(rejects).toEqual([{ reason: expect.stringContaining("checksum is wrong"), lost: 1 }]);
  });

  test("decimal commas are read if declared, and are never taken for separators", () => {
    const declared = reader({ lines: { fields, decimal: "comma" } });
    const undeclared = reader({ lines: { fields } });
    for (const { feed } of [declared, undeclared]) feed("\n1,5;2,25\n");
    expect([declared.rows(), undeclared.rows()]).toEqual([[[1.5, 2.25]], []]);
    expect(undeclared.rejects[0].reason).toContain("there are 4 values, and the rig has 2 fields");
  });

  test("a line without end is refused, and the next is read", () => {
    const { feed, rows, rejects } = reader({ lines: { fields } });
    feed("\n", ...Array(50).fill("1".repeat(10_000)), ",2\n3,4\n");
    expect([rows(), rejects.length]).toEqual([[[3, 4]], 1]);
  });
});
