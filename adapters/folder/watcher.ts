import { type FSWatcher, watch } from "node:fs";
import { causeOf } from "../../src/core/errors.ts";
import type { SourceContext } from "../../src/core/source.ts";
import type { Item } from "../../src/core/stream.ts";
import { sleep } from "../../src/core/time.ts";
import { plural } from "../../src/core/words.ts";
import { Scanner, type Sighting } from "./scanner.ts";

export interface WatcherOptions {
  readonly existing: "read" | "skip";
  /** Seconds between listings. */
  readonly poll: number;
  /** Seconds for which an incomplete file must stand still before it is called broken. */
  readonly patience: number;
}

/** Seconds for which a file must stand still before it is read at all. */
const SETTLING = 0.05;
/** A long backlog is interrupted this often, in seconds, to note the arrival of new files. */
const RESCAN_INTERVAL = 0.5;
const MAX_REST = 1;
/** One slow listing is more likely a busy moment, which must not delay the next frame. */
const SCANS_TIMED = 3;

/** What a file holds as it stands. */
export interface Content {
  /** If not, the file has to stand still for the whole patience. */
  readonly isSurelyWhole: boolean;
  /** Its items, with their run times. Returns why it is broken, if it is. */
  take(): AsyncGenerator<Item, string | undefined> | Generator<Item, string | undefined>;
}

/** One kind of export: frames, or tracks. */
export interface FileReader {
  readonly isWanted: (name: string) => boolean;
  open(file: Sighting): Content | Promise<Content>;
}

/** Delivers the frames that appear in a folder: in natural order, and only once they are whole. */
export class Watcher {
  readonly #folder: string;
  readonly #options: WatcherOptions;
  readonly #context: SourceContext;
  readonly #scanner: Scanner;
  readonly #reader: FileReader;
  /** Files that were broken, or took too long. No other waits for them. */
  readonly #stragglers = new WeakSet<Sighting>();
  #notifier: FSWatcher | undefined;
  #wake = new AbortController();

  constructor(folder: string, reader: FileReader, options: WatcherOptions, context: SourceContext) {
    this.#folder = folder;
    this.#options = options;
    this.#context = context;
    this.#scanner = new Scanner(folder, reader.isWanted, context.clock);
    this.#reader = reader;
    context.stopping.addEventListener("abort", () => this.#wake.abort());
  }

  /** Takes stock of the folder, and returns the number of frames already in it. */
  async start(): Promise<number> {
    const existing = await this.#scanner.scan();
    if (this.#options.existing === "skip") for (const file of existing) file.isPending = false;
    this.listenForChanges();
    return existing.length;
  }

  /** Where the system does report changes, they only bring the next listing forward. */
  listenForChanges(): void {
    this.#notifier?.close();
    try {
      this.#notifier = watch(this.#folder, (_, name) => {
        this.#scanner.touch(name ?? "");
        this.#wake.abort();
      }).on("error", () => this.close());
    } catch {
      this.#notifier = undefined;
    }
  }

  close(): void {
    this.#notifier?.close();
  }

  async *frames(): AsyncGenerator<Item> {
    const { clock, stopping } = this.#context;
    const durations = Array<number>(SCANS_TIMED).fill(0);
    while (!stopping.aborted) {
      this.#wake = new AbortController();
      const started = clock.now();
      const pending = await this.#scan();
      const scanned = clock.now();
      const isAnyLeft = yield* this.#deliver(
        pending,
        () => stopping.aborted || clock.now() - scanned > RESCAN_INTERVAL,
      );
      // Listing a huge or distant folder takes a while, and should not take all the time.
      durations.shift();
      durations.push(scanned - started);
      const rest =
        Math.max(SETTLING / 2, Math.min(MAX_REST, 4 * Math.min(...durations))) -
        (clock.now() - scanned);
      if (rest > 0) await sleep(rest, stopping);
      if (!isAnyLeft) await sleep(this.#options.poll, this.#wake.signal);
    }
    yield* this.#finish();
  }

  /** Takes what arrived during the run. Older files stay in the folder, and need not hold up the stop. */
  async *#finish(): AsyncGenerator<Item> {
    const { clock, reporter } = this.#context;
    const pending = await this.#scan();
    const deadline = clock.now() + this.#options.patience + SETTLING;
    const awaited = (): Sighting[] =>
      pending.filter((file) => file.isPending && !file.isBacklog && !this.#stragglers.has(file));
    for (let isLast = false; !isLast && awaited().length > 0;) {
      await sleep(SETTLING);
      isLast = clock.now() > deadline;
      for (const file of awaited())
        if ((yield* this.#deliver([file], () => false)) && !isLast) break;
    }
    const left = pending.filter(({ isPending }) => isPending);
    if (left.length === 0) return;
    reporter.log({
      type: "notice",
      message: `Stopped with ${plural(left.length, "file")} unread or unfinished, beginning with ${left[0].name}.`,
    });
  }

  async #scan(): Promise<Sighting[]> {
    const { reporter } = this.#context;
    try {
      const pending = await this.#scanner.scan();
      reporter.recover("folder", `The folder ${this.#folder} is back.`);
      return pending;
    } catch (error) {
      reporter.fault("folder", `${causeOf(error)}.`);
      return [];
    }
  }

  /** Goes through the files until one has to be waited for. Returns whether any are left. */
  async *#deliver(
    pending: readonly Sighting[],
    mustPause: () => boolean,
  ): AsyncGenerator<Item, boolean> {
    const { reporter, untilRoom } = this.#context;
    for (const [index, file] of pending.entries()) {
      reporter.set("queue", pending.length - index);
      if (file.isBacklog) await untilRoom();
      if (index > 0 && mustPause()) return true;
      const content = await this.#readWhole(file);
      if (content) yield* this.#settle(file, content);
      else if (this.#isWorthWaitingFor(file)) return true;
    }
    reporter.set("queue", 0);
    return false;
  }

  async *#settle(file: Sighting, content: Content): AsyncGenerator<Item> {
    file.isPending = false;
    const problem = yield* content.take();
    if (problem === undefined) return;
    this.#stragglers.add(file);
    this.#context.reporter.fault(`file ${file.name}`, problem);
  }

  /** A file that never comes to rest, such as a log, must not hold up the frames behind it. */
  #isWorthWaitingFor(file: Sighting): boolean {
    const { reporter } = this.#context;
    // A listing that comes late sees one or two changes, long after they happened.
    const isRestless = file.changes > 2 && file.changedAt - file.arrival > this.#options.patience;
    if (!this.#stragglers.has(file) && isRestless) {
      this.#stragglers.add(file);
      reporter.log({
        type: "notice",
        message: `${file.name} keeps changing, so later frames no longer wait for it. If it is no frame, set a pattern.`,
      });
    }
    return !this.#stragglers.has(file);
  }

  /** Undefined while the file may still be being written. */
  async #readWhole(file: Sighting): Promise<Content | undefined> {
    const { clock } = this.#context;
    const { version } = file;
    if (clock.now() - file.changedAt < SETTLING) return undefined;
    const content = await this.#reader.open(file);
    await this.#scanner.refresh(file.name);
    if (file.version !== version) return undefined;
    return content.isSurelyWhole || clock.now() - file.changedAt >= this.#options.patience
      ? content
      : undefined;
  }
}
