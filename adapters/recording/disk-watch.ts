import { statfs } from "node:fs/promises";
import type { Reporter } from "../../src/core/reporter.ts";
import { figure } from "../../src/core/words.ts";

const CHECK_SECONDS = 10;
const WARNING_SECONDS = 600;

export async function freeBytes(folder: string): Promise<number> {
  const { bavail, bsize } = await statfs(folder);
  return bavail * bsize;
}

/** Warns some minutes before the disk fills up at the present rate. Returns how to stop it. */
export function watchDisk(
  folder: string,
  bytesWritten: () => number,
  reporter: Reporter,
): () => void {
  let before = 0;
  async function check(): Promise<void> {
    const rate = (bytesWritten() - before) / CHECK_SECONDS;
    before = bytesWritten();
    const free = await freeBytes(folder).catch(() => NaN);
    if (free < rate * WARNING_SECONDS) {
      reporter.fault(
        "space",
        `The disk will be full in about ${Math.ceil(free / rate / 60)} min: ${figure(free / 1e6, 3)} MB are left.`,
      );
    } else if (rate > 0 && free > 2 * rate * WARNING_SECONDS) {
      reporter.recover("space", "The disk has room again.");
    }
  }
  const timer = setInterval(() => void check(), CHECK_SECONDS * 1e3);
  return () => clearInterval(timer);
}
