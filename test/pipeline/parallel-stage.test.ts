import { setImmediate } from "node:timers/promises";
import { concatMap } from "rxjs";
import { expect, test } from "vitest";
import { isTick, type Item, latestTimeOf } from "../../src/core/stream.ts";
import { type ParallelOptions, ParallelStage } from "../../src/pipeline/stages/parallel.ts";
import { analyticField } from "../support/fields.ts";
import { range, testMeter } from "../support/streams.ts";

/** 16 MB, so that eight fill the queue. */
const BIG = { ...analyticField({ shape: [2, 2] }), u: new Float64Array(1e6) };

/** A stage whose work on a frame ends when the test says so. */
function stageWith(options: ParallelOptions) {
  const { meter, log } = testMeter();
  const emitted: (number | "tick")[] = [];
  const gates = range(30).map(() => {
    let open = () => {};
    return { opened: new Promise<void>((resolve) => (open = resolve)), open };
  });
  const operator = concatMap((item: Item) => gates[latestTimeOf(item)].opened.then(() => item));
  const stage = new ParallelStage(
    operator,
    options,
    {
      emit: (item) => emitted.push(isTick(item) ? "tick" : latestTimeOf(item)),
      fail: expect.unreachable,
    },
    meter,
  );
  return {
    stage,
    emitted,
    gates,
    push: (times: number[]) => times.forEach((time) => stage.push({ ...BIG, time })),
    finish: () => (gates.forEach(({ open }) => open()), stage.finish()),
    skipped: () => log.filter((entry) => entry.type === "skip").map(({ inputTime }) => inputTime),
  };
}

test("results and ticks keep their order, whichever worker is first", async () => {
  const { stage, push, gates, emitted, finish } = stageWith({ concurrency: () => 3 });
  push([0, 1]);
  stage.tick({ kind: "event", type: "tick", time: 1 });
  push([2]);
  for (const index of [2, 1]) gates[index].open();
  await setImmediate();
  expect(emitted).toEqual([]);
  await finish();
  expect(emitted).toEqual([0, 1, "tick", 2]);
});

test("live, a full queue skips its oldest frames and logs each; a replay skips exactly those", async () => {
  const live = stageWith({ concurrency: () => 1 });
  live.push(range(12));
  await live.finish();
  expect([live.skipped(), live.emitted]).toEqual([
    [1, 2, 3],
    [0, ...range(8, (index) => index + 4)],
  ]);

  const replay = stageWith({ concurrency: () => 4, recordedSkips: new Set(live.skipped()) });
  replay.push(range(12));
  await replay.finish();
  expect([replay.skipped(), replay.emitted]).toEqual([live.skipped(), live.emitted]);
});

test("live, a frame does not wait for ever; in a replay it does, and the input is held back", async () => {
  for (const [recordedSkips, skipped] of [
    [undefined, [1]],
    [new Set<number>(), []],
  ] as const) {
    const waiting = stageWith({ concurrency: () => 1, recordedSkips });
    waiting.push([0, 1]);
    expect(waiting.stage.hasRoom()).toBe(false);
    waiting.stage.tick({ kind: "event", type: "tick", time: 31 });
    await waiting.finish();
    expect(waiting.skipped()).toEqual(skipped);
  }
});
