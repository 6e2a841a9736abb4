/** In the order in which they are preferred. A space stands for any run of white space. */
export const SEPARATORS = ["\t", ";", ",", "|", " "] as const;
export type Separator = (typeof SEPARATORS)[number];

/** Splits a line into trimmed cells. A cell in double quotes may hold the separator. */
export function splitCells(line: string, separator: Separator): string[] {
  if (!line.includes('"')) {
    return separator === " "
      ? line.trim().split(/[ \t]+/)
      : line.split(separator).map((cell) => cell.trim());
  }
  const text = separator === " " ? line.trim().replaceAll("\t", " ") : line;
  const cells: string[] = [];
  let start = 0;
  let isQuoted = false;
  for (let index = 0; index <= text.length; index++) {
    if (text[index] === '"') isQuoted = !isQuoted;
    if (index < text.length && (isQuoted || text[index] !== separator)) continue;
    if (separator !== " " || index > start) cells.push(unquote(text.slice(start, index).trim()));
    start = index + 1;
  }
  return cells;
}

function unquote(cell: string): string {
  return /^".*"$/.test(cell) ? cell.slice(1, -1).replaceAll('""', '"').trim() : cell;
}

/** The number of cells up to the last one that is not empty. */
export function filledWidth(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => cell !== "") + 1;
}
