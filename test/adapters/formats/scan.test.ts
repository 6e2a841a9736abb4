import fc from "fast-check";
import { expect, test } from "vitest";
import { csvLine } from "../../../adapters/formats/text/csv.ts";
import { scanNumbers } from "../../../adapters/formats/text/scan.ts";

const scan = (text: string, mark: "point" | "comma" = "point") =>
  scanNumbers(Buffer.from(text), 0, { mark, isCommaSeparator: mark === "point" });

test("the byte parser gives what Number gives: exactly up to 15 digits, and to the last bits beyond", () => {
  const written = fc
    .tuple(
      fc.double({ min: -1e6, max: 1e6, noNaN: true }),
      fc.integer({ min: 0, max: 8 }),
      fc.constantFrom("toFixed", "toExponential", "toString"),
    )
    .map(([value, digits, how]) =>
      how === "toString" ? String(Math.fround(value)) : Math.fround(value)[how](digits),
    );
  fc.assert(
    fc.property(
      fc.array(written, { minLength: 1 }),
      fc.constantFrom(" ", "\t", "; "),
      fc.boolean(),
      (texts, separator, hasComma) => {
        const line = texts.join(separator);
        const { numbers } = hasComma ? scan(line.replaceAll(".", ","), "comma")! : scan(line)!;
        texts.forEach((text, index) => {
          const tolerance = /^-?\d{1,6}(\.\d{1,8})?$/.test(text) ? 0 : 1e-15;
          expect(Math.abs(numbers[index] - Number(text)), text).toBeLessThanOrEqual(
            tolerance * Math.abs(Number(text)),
          );
        });
      },
    ),
  );
});

test("it takes exporters' spellings, and leaves all else to the general reader", () => {
  expect([...scan("-0 1.5e-005 +2. .5 NaN 9.99E+009\r\n")!.numbers]).toEqual([
    -0,
    1.5e-5,
    2,
    0.5,
    NaN,
    9.99e9,
  ]);
  expect(
    ["1 2x", "1-2", "1e", "1.2.3", "-", '"1"', "1\u00002"].filter((text) => scan(text)),
  ).toEqual([]);
});

test("a CSV line keeps text as text in a spreadsheet, and leaves missing numbers empty", () => {
  expect(csvLine(["=1+1", " @a", 'b,"c"', -1.5, NaN, undefined])).toBe(
    `'=1+1,' @a,"b,""c""",-1.5,,\n`,
  );
});
