import { type FSWatcher, watch } from "node:fs";
import { join } from "node:path";
import { causeOf } from "../../src/core/errors.ts";
import type { Field } from "../../src/core/field.ts";
import type { SourceContext } from "../../src/core/source.ts";
import { sleep } from "../../src/core/time.ts";
import { plural } from "../../src/core/words.ts";
import { frameFilter } from "./frame-files.ts";
import { FrameTimer, type FrameTimerOptions } from "./frame-timer.ts";
import { LOAD_FRAME, type LoadedFrame, type LoadFailure } from "./load-frame.ts";
import { Scanner, type Sighting } from "./scanner.ts";

export interface WatcherOptions extends FrameTimerOptions {
  readonly pattern?: string;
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

type Outcome = LoadedFrame | LoadFailure;

/** Delivers the frames that appear in a folder: in natural order, and only once they are whole. */
export class Watcher {
  readonly #folder: string;
  readonly #options: WatcherOptions;
  readonly #context: SourceContext;
  readonly #scanner: Scanner;
  readonly #timer: FrameTimer;
  readonly #digests = new WeakMap<Sighting, string>();
  /** Of the file at the head of the queue, so that it is not parsed again until it changes. */
  #attempt:
    { readonly file: Sighting; readonly version: string; readonly outcome: Outcome } | undefined;
  /** Files that were broken, or took too long. No other waits for them. */
  readonly #stragglers = new WeakSet<Sighting>();
  #lastField: Field | undefined;
  #lastShortCount: number | undefined;
  #notifier: FSWatcher | undefined;
  #wake = new AbortController();

  constructor(folder: string, options: WatcherOptions, context: SourceContext) {
    this.#folder = folder;
    this.#options = options;
    this.#context = context;
    this.#scanner = new Scanner(folder, frameFilter(options.pattern), context.clock);
    this.#timer = new FrameTimer(options, context.reporter);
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

  async *frames(): AsyncGenerator<Field> {
    const { clock, stopping } = this.#context;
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
      const rest =
        Math.max(SETTLING / 2, Math.min(MAX_REST, 4 * (scanned - started))) -
        (clock.now() - scanned);
      if (rest > 0) await sleep(rest, stopping);
      if (!isAnyLeft) await sleep(this.#options.poll, this.#wake.signal);
    }
    yield* this.#finish();
  }

  /** Takes what arrived during the run. Older files stay in the folder, and need not hold up the stop. */
  async *#finish(): AsyncGenerator<Field> {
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
  ): AsyncGenerator<Field, boolean> {
    const { reporter, untilRoom } = this.#context;
    for (const [index, file] of pending.entries()) {
      reporter.set("queue", pending.length - index);
      if (file.isBacklog) await untilRoom();
      if (index > 0 && mustPause()) return true;
      const outcome = await this.#readWhole(file);
      if (outcome) yield* this.#settle(file, outcome);
      else if (this.#isWorthWaitingFor(file)) return true;
    }
    reporter.set("queue", 0);
    return false;
  }

  *#settle(file: Sighting, outcome: Outcome): Generator<Field> {
    file.isPending = false;
    const problem = outcome.kind === "frame" ? this.#shortfallOf(outcome) : outcome.message;
    if (problem !== undefined) {
      this.#stragglers.add(file);
      this.#context.reporter.fault(`file ${file.name}`, `A frame was left out. ${problem}`);
    } else if (outcome.kind === "frame" && outcome.digest !== this.#digests.get(file)) {
      this.#digests.set(file, outcome.digest);
      this.#lastField = outcome.field;
      yield {
        ...outcome.field,
        time: this.#timer.timeOf({ ...file, fileTime: outcome.field.time }),
      };
    }
  }

  /** A file that never comes to rest, such as a log, must not hold up the frames behind it. */
  #isWorthWaitingFor(file: Sighting): boolean {
    const { reporter } = this.#context;
    if (!this.#stragglers.has(file) && file.changedAt - file.arrival > this.#options.patience) {
      this.#stragglers.add(file);
      reporter.log({
        type: "notice",
        message: `${file.name} keeps changing, so later frames no longer wait for it. If it is no frame, set a pattern.`,
      });
    }
    return !this.#stragglers.has(file);
  }

  /** A frame that is the last one with rows missing was cut off. A second like it means a new view. */
  #shortfallOf({ isCounted, field }: LoadedFrame): string | undefined {
    const last = this.#lastField;
    const isShort =
      last &&
      field.u.length < last.u.length &&
      (field.x.length === last.x.length || field.y.length === last.y.length);
    const isRepeated = field.u.length === this.#lastShortCount;
    this.#lastShortCount = isShort ? field.u.length : undefined;
    if (isCounted || !isShort || isRepeated) return undefined;
    return `${field.file} seems cut off: it has ${field.x.length} × ${field.y.length} vectors, and the frame before had ${last.x.length} × ${last.y.length}.`;
  }

  /** The file's frame, or why it has none; undefined while it may still be being written. */
  async #readWhole(file: Sighting): Promise<Outcome | undefined> {
    const { clock } = this.#context;
    const { version } = file;
    if (clock.now() - file.changedAt < SETTLING) return undefined;
    const outcome = await this.#load(file);
    await this.#scanner.refresh(file.name);
    if (file.version !== version) return undefined;

    const isWhole = outcome.kind === "frame" && this.#isSurelyWhole(outcome);
    return isWhole || clock.now() - file.changedAt >= this.#options.patience ? outcome : undefined;
  }

  async #load(file: Sighting): Promise<Outcome> {
    const { name, version } = file;
    const last = this.#attempt;
    if (last?.file === file && last.version === version && last.outcome.kind !== "unopened")
      return last.outcome;
    const outcome = await this.#context
      .offload(LOAD_FRAME, join(this.#folder, name))
      .catch((error: unknown): Outcome => ({
        kind: "broken",
        message: `${name}: ${causeOf(error)}.`,
      }));
    this.#attempt = { file, version, outcome };
    return outcome;
  }

  /** A file cut off between two rows of the grid is a valid, smaller grid, unless it states its size. */
  #isSurelyWhole({ isTerminated, isCounted, field }: LoadedFrame): boolean {
    return isTerminated && (isCounted || field.u.length === this.#lastField?.u.length);
  }
}
