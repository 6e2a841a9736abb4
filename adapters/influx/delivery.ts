import { appendFile, stat } from "node:fs/promises";
import { join } from "node:path";
import type { Reporter } from "../../src/core/reporter.ts";
import { type InfluxServer, Outage } from "./server.ts";

const REJECTED_FILE = "influx-rejected.txt";
const MAX_REJECTED_BYTES = 10e6;

/** Gets one run's lines into the server: all of them but those that it will never take. */
export class Delivery {
  readonly #server: InfluxServer;
  readonly #description: string;
  readonly #rejectedPath: string;
  readonly #reporter: Pick<Reporter, "fault" | "count">;
  #isIntroduced = false;
  #maxLines = Infinity;

  /** `description` is a line that is sure to be sound. */
  constructor(
    server: InfluxServer,
    description: string,
    folder: string,
    reporter: Pick<Reporter, "fault" | "count">,
  ) {
    this.#server = server;
    this.#description = description;
    this.#rejectedPath = join(folder, REJECTED_FILE);
    this.#reporter = reporter;
  }

  /** Throws an Outage. Sending the same lines again is harmless: they overwrite themselves. */
  async send(lines: readonly string[], signal?: AbortSignal): Promise<void> {
    try {
      if (!this.#isIntroduced) await this.#introduce(signal);
      await this.#sendOrSplit(lines, signal);
    } catch (error) {
      this.#isIntroduced = false;
      throw error;
    }
  }

  /** If even this line is refused, the fault is not the data's, and none of them is set aside. */
  async #introduce(signal?: AbortSignal): Promise<void> {
    const refusal = await this.#server.write([this.#description], signal);
    if (refusal) throw new Outage(`InfluxDB takes nothing of this run: ${refusal.reason}.`, true);
    this.#isIntroduced = true;
  }

  /** Servers differ in whether they keep the rest of a batch, and in how they name a bad line. Halving suits all. */
  async #sendOrSplit(lines: readonly string[], signal?: AbortSignal): Promise<void> {
    if (lines.length === 0) return;
    if (lines.length <= this.#maxLines) {
      const refusal = await this.#server.write(lines, signal);
      if (!refusal) return;
      if (lines.length === 1) return this.#setAside(lines[0], refusal.reason);
      if (refusal.isTooLarge) this.#maxLines = Math.max(2, lines.length >> 1);
    }
    const half = lines.length >> 1;
    await this.#sendOrSplit(lines.slice(0, half), signal);
    await this.#sendOrSplit(lines.slice(half), signal);
  }

  async #setAside(line: string, reason: string): Promise<void> {
    const measurement = line.slice(0, line.indexOf(","));
    this.#reporter.count("drops");
    this.#reporter.fault(
      `rejected ${measurement}`,
      `InfluxDB rejects lines of ${measurement}: ${reason}. They are set aside in ${this.#rejectedPath}.`,
    );
    // They can always be made again from the recording, so a limit or a full disk loses nothing.
    const size = (await stat(this.#rejectedPath).catch(() => undefined))?.size ?? 0;
    if (size < MAX_REJECTED_BYTES)
      await appendFile(this.#rejectedPath, `# ${reason}\n${line}\n`).catch(() => undefined);
  }
}
