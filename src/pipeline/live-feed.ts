import type { Source } from "../core/source.ts";
import { CONTROL, HEALTH, type Item, type StreamInfo, TICKS } from "../core/stream.ts";
import { startClock } from "../core/time.ts";
import { ControlLoop } from "./control/loop.ts";
import type { Feed, FeedContext } from "./feed.ts";
import { type Health, HEALTH_RATE, healthStream } from "./health.ts";
import { LiveSource } from "./live-source.ts";
import type { Rig } from "./rig/parse.ts";
import { ANALYSIS_THREADS, Workers } from "./workers.ts";

const TICK_RATE = 10;

/** Prepares the rig's sources. Nothing connects until the feed is opened. */
export async function liveFeed(rig: Rig): Promise<Feed> {
  const sources: { readonly stream: StreamInfo; readonly source: Source }[] = [];
  for (const { name, type, definition, options } of rig.sources) {
    try {
      const source = await definition.create(options, rig.folder);
      sources.push({
        source,
        stream: { ...source.shape, name, role: "source", producer: type, inputs: [] },
      });
    } catch (error) {
      throw rig.locate(["sources", name], error);
    }
  }
  const clock = startClock();
  // Sources have threads of their own, so that reading a frame never waits behind analysis.
  const workers = new Workers(Math.min(ANALYSIS_THREADS + 1, sources.length));
  const opened = new Map<string, LiveSource>();
  const control = rig.control && new ControlLoop(rig.control, clock);
  // The sources go on until the pitch is safe, so that the way there is watched and recorded.
  const sourcesStopping = new AbortController();
  let health: Health | undefined;

  async function open(context: FeedContext): Promise<Map<string, string>> {
    ({ health } = context);
    context.stopping.addEventListener("abort", () => {
      void Promise.resolve(control?.release()).then(() => sourcesStopping.abort());
    });
    const descriptions = new Map<string, string>();
    for (const {
      source,
      stream: { name },
    } of sources) {
      const live = new LiveSource(
        source,
        { ...context, stopping: sourcesStopping.signal, clock, offload: workers.offload },
        health.meter(name),
      );
      opened.set(name, live);
      try {
        descriptions.set(name, (await live.open()).description);
      } catch (error) {
        throw rig.locate(["sources", name], error);
      }
    }
    try {
      if (control) descriptions.set(CONTROL, await control.open(rig.folder, health.meter(CONTROL)));
    } catch (error) {
      throw rig.locate([CONTROL, "send"], error);
    }
    return descriptions;
  }

  async function play(emit: (stream: string, item: Item) => void): Promise<void> {
    const emitHealth = (): void => health && emit(HEALTH, health.sample());
    let ticks = 0;
    const timer = setInterval(() => {
      if (++ticks % (TICK_RATE / HEALTH_RATE) === 0) {
        for (const source of opened.values()) source.checkSilence();
        emitHealth();
      }
      emit(TICKS, { kind: "event", type: "tick", time: clock.now() });
    }, 1e3 / TICK_RATE);
    control?.start((block) => emit(CONTROL, block));
    try {
      await Promise.all(
        [...opened].map(([name, source]) => source.play((item) => emit(name, item))),
      );
    } finally {
      await control?.finish();
      clearInterval(timer);
    }
    emitHealth();
  }

  async function probe(): Promise<void> {
    await Promise.all([...opened.values()].map((source) => source.probe()));
  }

  async function close(): Promise<void> {
    await control?.close();
    await Promise.all([...opened.values(), workers].map((part) => part.close()));
  }

  return {
    clock,
    streams: [...[...sources, control ?? []].flat().map(({ stream }) => stream), healthStream(rig)],
    control,
    open,
    probe,
    play,
    close,
  };
}
