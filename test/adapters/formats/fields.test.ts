import { expect, test } from "vitest";
import { type Frame, parseDataFile } from "../../../adapters/formats/registry.ts";
import { findVortices } from "../../../src/index.ts";
import { analyticField, asOpenPiv, asTecplot, rowsOf, unitVortex } from "../../support/fields.ts";

const read = (content: string | Uint8Array) =>
  (parseDataFile(Buffer.from(content), "frame") as Frame).field;

const TRUTH = analyticField({
  shape: [30, 20],
  spacing: [1, 1.5],
  vortices: [unitVortex(11, 17, 3, -1)],
});
const ROWS = rowsOf(TRUTH);
const topDown = ROWS.toSorted((a, b) => b[1] - a[1]);
const byColumns = ROWS.toSorted((a, b) => a[0] - b[0]);
const lines = (rows: number[][], write: (row: number[]) => string) =>
  rows.map((row) => `${write(row)}\r\n`).join("");
const DAVIS = `TITLE = "B00001"\r\nVARIABLES = "x [mm]", "y [mm]", "Velocity u [m/s]", "Velocity v [m/s]", "isValid"\r\nZONE T="Frame 0", I=30, J=20\r\n${lines(topDown, (row) => `${row.join(" ")} 1`)}`;

test.for<[string, string | Uint8Array, number]>([
  ["DaVis", DAVIS, 1e-3],
  ["DaVis with decimal commas", DAVIS.replaceAll(".", ","), 1e-3],
  ["DaVis in UTF-16 and lower case", Buffer.from(`\ufeff${DAVIS.toLowerCase()}`, "utf16le"), 1e-3],
  [
    "DaVis below a title, with empty rows",
    `Wake run 4\n\n${DAVIS.replaceAll("\r\n", "\n\n")}`,
    1e-3,
  ],
  [
    "TSI",
    `TITLE="C:\\runs\\" VARIABLES="X mm", "Y mm", "U m/s", "V m/s", "CHC", DATASETAUXDATA Application="PIV" ZONE I=30, J=20, F=POINT\n${lines(topDown, (row) => `${row.join(", ")}, 1`)}`,
    1e-3,
  ],
  [
    "Tecplot in block packing",
    `VARIABLES = X Y U V\nZONE I=20 J=30\nDATAPACKING=BLOCK\n${[0, 1, 2, 3].map((column) => byColumns.map((row) => row[column]).join(" ")).join("\n")}\n`,
    1,
  ],
  ["OpenPIV", asOpenPiv(TRUTH), 1],
  [
    "OpenPIV with semicolons and decimal commas",
    asOpenPiv(TRUTH).replaceAll("\t", ";").replaceAll(".", ","),
    1,
  ],
  ["old OpenPIV, with y varying fastest", lines(byColumns, (row) => `${row.join(" ")} 51.1`), 1],
])("a clockwise vortex keeps its place and sense through %s", ([, content, scale]) => {
  const field = read(content);
  expect([field.u, field.v].map((values) => [...values].map((value) => value + 0))).toEqual([
    [...TRUTH.u],
    [...TRUTH.v],
  ]);
  const [{ x, y, circulation }] = findVortices(field);
  expect([x / scale, y / scale, Math.sign(circulation)]).toEqual([
    expect.closeTo(11, 1),
    expect.closeTo(17, 1),
    -1,
  ]);
  expect(field.lengthUnit).toBe(scale === 1 ? "unknown" : "m");
});

test.for([
  [
    'VARIABLES="X pixel","Y pixel","U pixel","V pixel","CHC" ZONE I=2, J=2\n0,0,1,1,1\n1,0,1,1,-1\n0,1,9.99e+009,9.99e+009,1\n1,1,0,0,1\n',
    [1, NaN, NaN, 0],
  ],
  [
    'VARIABLES="x","y","Vx","Vy"\nZONE I=2, J=2\n0 0 1 1\n1 0 0 0\n0 1 0 1\n1 1 nan 1\n',
    [1, NaN, 0, NaN],
  ],
  ['VARIABLES="x","y","u","v"\nZONE I=2, J=2\n0 0 1 1\n1 0 0 0\n0 1 0 1\n1 1 1 1\n', [1, 0, 0, 1]],
  ["# x y u v flags mask\n0 0 1 1 0 0\n1 0 1 1 1 0\n0 1 1 1 0 1\n1 1 0 0 0 0\n", [1, NaN, NaN, 0]],
] as const)("follows each exporter's marks of invalid vectors (%#)", ([content, u]) => {
  expect([...read(content).u]).toEqual(u);
});

test("takes the frame's own time if it has one", () => {
  expect([read(asTecplot(TRUTH, ", SOLUTIONTIME=1.25")).time, read(asTecplot(TRUTH)).time]).toEqual(
    [1.25, NaN],
  );
});

const TECPLOT = asTecplot(TRUTH);
test.for([
  [TECPLOT.slice(0, 5000), "it is cut off: 600 vectors"],
  [TECPLOT.slice(0, 40), "has no ZONE"],
  [TECPLOT + TECPLOT.slice(TECPLOT.indexOf("ZONE")), "line 604: a second zone begins"],
  [TECPLOT.replace("\n3 0 ", "\n3 x "), 'line 7: "x" is not a number'],
  [TECPLOT.replace("\n3 0 ", "\n4 0 "), "two vectors at x = 4, y = 0"],
  [TECPLOT.replaceAll("\n29 ", "\n31.5 "), "x coordinates are not evenly spaced"],
  [TECPLOT.replace("J=20", "J=10, K=2"), "it is a volume"],
  [TECPLOT.replace("I=30", "I=2000000000"), "more than 4,000,000 vectors"],
  [TECPLOT.replace('"u [m/s]"', '"p"'), "do not include x, y, u and v"],
  [asOpenPiv(TRUTH).split("\n").slice(0, 100).join("\n"), "do not fill a grid"],
])("refuses a broken frame with its cause (%#)", ([content, message]) => {
  expect(() => read(content)).toThrow(message);
});
