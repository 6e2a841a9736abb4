import { decodeExactText } from "./decode.ts";
import { everyNth, scanNumbers, startOfLine } from "./scan.ts";
import { parseTable, type Table, type TableOptions } from "./table.ts";

/** Reads a file as a table. `head` is its beginning, as `headOf` gives it. */
export function readTable(bytes: Uint8Array, head: string, options: TableOptions): Table {
  return scanTable(bytes, head, options) ?? parseTable(decodeExactText(bytes), options);
}

/** The quick way: the general reader makes sense of the head, and the scan must agree with it there. */
function scanTable(bytes: Uint8Array, head: string, options: TableOptions): Table | undefined {
  const sample = parseHead(bytes, head, options);
  const columns = sample?.columns.filter((column) => "numbers" in column) ?? [];
  if (!sample || sample.cutOffLine || columns.length < sample.columns.length) return undefined;

  const firstLine = sample.lineNumbers[0];
  const body = head
    .split("\n")
    .slice(firstLine - 1)
    .join("\n");
  const isCommaSeparator = !/[;\t]|\d +[-\d]/.test(body);
  const mark = !isCommaSeparator && body.includes(",") ? "comma" : "point";
  const scanned =
    (options.decimal ?? mark) === mark &&
    scanNumbers(bytes, startOfLine(bytes, firstLine), { mark, isCommaSeparator });
  if (!scanned || scanned.width !== columns.length || scanned.hasBlankLines) return undefined;

  const { numbers, width } = scanned;
  const rows = numbers.length / width;
  const isSame = (own: number, found: number): boolean =>
    Object.is(own, found) || Math.abs(own - found) <= 1e-14 * Math.abs(own);
  if (
    !columns.every((column, index) =>
      column.numbers.every((own, row) => isSame(own, numbers[row * width + index])),
    )
  )
    return undefined;
  const lineNumbers = new Int32Array(rows);
  for (let row = 0; row < rows; row++) lineNumbers[row] = firstLine + row;
  return {
    hasHeader: sample.hasHeader,
    columns: columns.map((column, index) => ({
      ...column,
      numbers: everyNth(numbers, index, width, rows),
    })),
    lineNumbers,
  };
}

/** Undefined where only the whole file can tell, or say what is wrong. */
function parseHead(bytes: Uint8Array, head: string, options: TableOptions): Table | undefined {
  try {
    return parseTable(
      decodeExactText(bytes.subarray(0, startOfLine(bytes, head.split("\n").length))),
      options,
    );
  } catch {
    return undefined;
  }
}
