import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

/** A temporary folder with these files, removed after the test. Returns a function that joins paths to it. */
export function scratch(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(tmpdir(), "wakescope-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return (...names: string[]) => join(folder, ...names);
}

/** A CSV file of `time [s]` and one channel per function. */
export function csv(
  rows: number,
  rate: number,
  channels: Record<string, (time: number) => number>,
) {
  const lines = Array.from({ length: rows }, (_, row) =>
    [row / rate, ...Object.values(channels).map((value) => value(row / rate))].join(),
  );
  return `${["time [s]", ...Object.keys(channels)].join()}\n${lines.join("\n")}\n`;
}
