export type Cell = string | number | undefined;

/** A line of CSV. A missing value is an empty cell, and a spreadsheet takes no text for a formula. */
export function csvLine(cells: readonly Cell[]): string {
  return `${cells.map(csvCell).join()}\n`;
}

export function csvCell(cell: Cell): string {
  if (typeof cell !== "string") return Number.isFinite(cell) ? String(cell) : "";
  const text = /^\s*[=+\-@]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
