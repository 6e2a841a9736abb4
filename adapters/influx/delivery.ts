import { appendFile, stat } from "node:fs/promises";
import { join } from "node:path";
import type { Reporter } from "../../src/core/reporter.ts";
import { type InfluxServer, Outage } from "./server.ts";

const REJECTED_FILE = "influx-rejected.txt";
const MAX_REJECTED_BYTES = 10e6;

/** Gets one run's lines into the server: all of them but those that it will never take. */
export class Delivery {
  readonly #server: InfluxServer;
  readonly #rejectedPath: string;
  readonly #reporter: Pick<Reporter, "fault" | "count">;
  #lastDescription: string | undefined;
  #maxLines = Infinity;

  constructor(server: InfluxServer, folder: string, reporter: Pick<Reporter, "fault" | "count">) {
    this.#server = server;
    this.#rejectedPath = join(folder, REJECTED_FILE);
    this.#reporter = reporter;
  }

  /**
   * Returns how many lines were rejected, or throws an Outage. Sending the same lines again is
   * harmless: they overwrite themselves. `description` is a line that is sure to be sound.
   */
  async send(description: string, lines: readonly string[], signal?: AbortSignal): Promise<number> {
    try {
      if (description !== this.#lastDescription) await this.#introduce(description, signal);
      return await this.#sendOrSplit(lines, signal);
    } catch (error) {
      this.#lastDescription = undefined;
      throw error;
    }
  }

  /** If even this line is refused, and not just for its age, the fault is not the data's. */
  async #introduce(description: string, signal?: AbortSignal): Promise<void> {
    const refusal = await this.#server.write([description], signal);
    if (refusal && !/retention/i.test(refusal.reason))
      throw new Outage(`InfluxDB takes nothing of this run: ${refusal.reason}.`, true);
    this.#lastDescription = description;
  }

  /** Servers differ in whether they keep the rest of a batch, and in how they name a bad line. Splitting suits all. */
  async #sendOrSplit(lines: readonly string[], signal?: AbortSignal): Promise<number> {
    if (lines.length === 0) return 0;
    if (lines.length <= this.#maxLines) {
      const refusal = await this.#server.write(lines, signal);
      if (!refusal) return 0;
      if (lines.length === 1 || refusal.dropped === lines.length)
        return this.#setAside(lines, refusal.reason);
      if (refusal.isTooLarge) this.#maxLines = Math.max(2, lines.length >> 1);
    }
    let rejected = 0;
    for (const part of split(lines)) rejected += await this.#sendOrSplit(part, signal);
    return rejected;
  }

  async #setAside(lines: readonly string[], reason: string): Promise<number> {
    const measurement = measurementOf(lines[0]);
    this.#reporter.count("drops", lines.length);
    this.#reporter.fault(
      `rejected ${measurement}`,
      `InfluxDB rejects lines of ${measurement}: ${reason}. They are set aside in ${this.#rejectedPath}. Once the cause is mended, "backfill --all" sends them again.`,
    );
    // They can always be made again from the recording, so a limit or a full disk loses nothing.
    const size = (await stat(this.#rejectedPath).catch(() => undefined))?.size ?? 0;
    if (size < MAX_REJECTED_BYTES)
      await appendFile(this.#rejectedPath, `# ${reason}\n${lines.join("\n")}\n`).catch(
        () => undefined,
      );
    return lines.length;
  }
}

function measurementOf(line: string): string {
  return line.slice(0, line.indexOf(","));
}

/** By measurement if there are several, since a fault tends to affect all of one. Otherwise in half. */
function split(lines: readonly string[]): (readonly string[])[] {
  const measurements = [...new Set(lines.map(measurementOf))];
  if (measurements.length > 1)
    return measurements.map((name) => lines.filter((line) => measurementOf(line) === name));
  return [lines.slice(0, lines.length >> 1), lines.slice(lines.length >> 1)];
}
