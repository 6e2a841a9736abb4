import fc from "fast-check";
import { expect, test } from "vitest";
import { packetLayout } from "../../adapters/formats/packet/layout.ts";
import { Assembler } from "../../adapters/timing/assembler.ts";
import type { Block } from "../../src/core/block.ts";
import { seeded } from "../support/random.ts";
import { columnsOf, range, testMeter } from "../support/streams.ts";

/** A packet holds its stamp and the number `id`, by which a test knows it again. */
interface Arrival {
  id: number;
  stamp: number;
  at: number;
}

const WRITERS = {
  uint8: "setUint8",
  uint16: "setUint16",
  int16: "setInt16",
  uint32: "setUint32",
  float32: "setFloat32",
  float64: "setFloat64",
} as const;
const COUNTER = { type: "uint32", role: "counter" } as const;

function receive(
  stamp: { type: keyof typeof WRITERS; [key: string]: unknown },
  arrivals: Arrival[],
  rate = 1000,
) {
  const packet = packetLayout.parse({
    fields: [
      { name: "id", type: "float64" },
      { name: "stamp", ...stamp },
    ],
  });
  const { meter, log, alarms } = testMeter();
  const assembler = new Assembler({ packet, rate, reorder: 0.05 }, meter);
  const blocks: (Block | undefined)[] = [];
  let taken = 0;
  for (const { id, stamp: reading, at } of arrivals.toSorted((a, b) => a.at - b.at)) {
    for (; taken + 0.02 < at; taken += 0.02) blocks.push(assembler.take(taken + 0.02));
    const view = new DataView(new ArrayBuffer(packet.size));
    view.setFloat64(0, id);
    view[WRITERS[stamp.type]](8, reading);
    assembler.push(view, 0, packet.size, at);
  }
  blocks.push(assembler.take(Infinity));
  const { time, id } = columnsOf(blocks.filter((block) => block !== undefined));
  expect(time.every((value, index) => index === 0 || value > time[index - 1])).toBe(true);
  const gaps = log.filter((entry) => entry.type === "gap");
  /** The worst error of the times, if packet `id` was truly sampled at `sampledAt(id)`. */
  const worstError = (sampledAt = (index: number) => 1 + index / rate) =>
    time.reduce((worst, value, row) => Math.max(worst, Math.abs(value - sampledAt(id[row]))), 0);
  return { time, id, log, gaps, worstError, alarms: alarms(), health: meter.sample() };
}

/** Packets sent at 1 kHz from the run time 1 s, which take up to 2 ms to arrive, in order. */
function steady(count: number, stamp = (id: number) => id, rate = 1000): Arrival[] {
  const random = seeded(5);
  let at = 0;
  return range(count).map((id) => ({
    id,
    stamp: stamp(id),
    at: (at = Math.max(at + 1e-7, 1 + id / rate + 0.002 * random.uniform())),
  }));
}

const without = (arrivals: Arrival[], from: number, to: number) =>
  arrivals.filter(({ id }) => id < from || id >= to);

test.for([
  ["a uint8 counter", { type: "uint8", role: "counter" }, (id: number) => id + 200],
  ["an int16 counter", { type: "int16", role: "counter" }, (id: number) => id + 32_000],
  ["a uint32 counter", COUNTER, (id: number) => id + 2 ** 32 - 500],
  [
    "a counter that steps by ten and wraps at 5000",
    { type: "float64", role: "counter", step: 10, wrap: 5000 },
    (id: number) => (10 * id) % 5000,
  ],
  [
    "a microsecond clock",
    { type: "uint32", role: "clock", unit: "us" },
    (id: number) => 1000 * id + 2 ** 32 - 400_000,
  ],
  [
    "a clock in seconds that starts at an hour",
    { type: "float64", role: "clock" },
    (id: number) => 3600 + id / 1000,
  ],
] as const)("%s keeps time through wrap-around and an outage", ([, field, stamp]) => {
  const arrivals = without(steady(3000, stamp), 900, 1600);
  const { id, gaps, worstError, alarms } = receive(field, arrivals);
  expect(id).toEqual(arrivals.map((arrival) => arrival.id));
  expect(worstError()).toBeLessThan(5e-4);
  expect(gaps).toMatchObject([
    { lost: 700, from: expect.closeTo(1.899, 3), to: expect.closeTo(2.6, 3) },
  ]);
  expect(alarms).toEqual([]);
});

test("under any mix of loss, repeats and reordering, each sample is there once or counted as lost", () => {
  const share = fc.constantFrom(0, 0.01, 0.2);
  fc.assert(
    fc.property(
      fc.nat(),
      share,
      share,
      share,
      fc.constantFrom("uint8", "uint16", "uint32"),
      (seed, loss, repeats, reordering, type) => {
        const random = seeded(seed);
        const kept = steady(1500, (id) => id + 65_000).filter(
          ({ id }) => id === 0 || id === 1499 || random.uniform() >= loss,
        );
        const arrivals = [...kept, ...kept.filter(() => random.uniform() < repeats)].map(
          (arrival) => ({
            ...arrival,
            at: arrival.at + (random.uniform() < reordering ? 0.03 * random.uniform() : 0),
          }),
        );
        const { id, health, worstError, alarms } = receive({ type, role: "counter" }, arrivals);
        expect(alarms).toEqual([]);
        expect(id).toEqual(kept.map((arrival) => arrival.id));
        expect(health).toMatchObject({
          lost: 1500 - kept.length,
          duplicates: arrivals.length - kept.length,
          drops: 0,
        });
        expect(worstError()).toBeLessThan(1e-3);
      },
    ),
  );
});

test("a packet that comes after its gap was reported is counted as dropped", () => {
  const { id, health } = receive(
    COUNTER,
    steady(1000).map((arrival) => (arrival.id === 300 ? { ...arrival, at: 1.6 } : arrival)),
  );
  expect(id).not.toContain(300);
  expect(health).toMatchObject({ lost: 1, drops: 1 });
});

test.for([
  ["after seconds of silence", "uint32", 2000, 5],
  ["soon after the start", "uint32", 150, 0.2],
  ["with no silence", "uint32", 2000, 0],
  ["with a counter that could have wrapped meanwhile", "uint16", 2000, 62],
] as const)("a restart %s loses nothing, and time goes on", ([, type, before, silence]) => {
  const arrivals = steady(before + 1000).map(({ id, at }) =>
    id < before ? { id, at, stamp: id } : { id, at: at + silence, stamp: id - before },
  );
  const { id, worstError, alarms, gaps } = receive({ type, role: "counter" }, arrivals);
  expect(id).toEqual(range(before + 1000));
  expect(worstError((index) => 1 + index / 1000 + (index < before ? 0 : silence))).toBeLessThan(
    1e-3,
  );
  expect(alarms).toEqual([expect.stringContaining("The device has restarted")]);
  expect(gaps).toMatchObject([{ lost: NaN }]);
});

test.for([
  ["while the box goes on", 0],
  ["after a silence", 0.3],
] as const)("a burst of packets that were held up for seconds %s is no restart", ([, silence]) => {
  const isHeld = (id: number) => id > 2000 && id < 12_000 && id % 3 === 0;
  const arrivals = steady(30_000, undefined, 1e4).map((arrival) => {
    const { id, at } = arrival;
    if (isHeld(id)) return { ...arrival, at: 3.5 + silence / 2 + 1e-9 * id };
    return at > 3.5 && at < 3.5 + silence ? { ...arrival, at: 3.5 + silence + 1e-9 * id } : arrival;
  });
  const { id, alarms, health } = receive(COUNTER, arrivals, 1e4);
  expect(id).toEqual(range(30_000).filter((own) => !isHeld(own)));
  expect([alarms.filter((alarm) => !alarm.includes("Samples arrive")), health.drops]).toEqual([
    [],
    health.lost,
  ]);
});

test("nor does one that comes in any order, in the middle of a stall, spoil the sequence", () => {
  const random = seeded(3);
  const isHeld = (id: number) => id > 2000 && id < 12_000 && id % 20 === 0;
  const arrivals = steady(60_000, undefined, 1e4).map((arrival) => {
    const { id, at } = arrival;
    if (isHeld(id)) return { ...arrival, at: id === 2020 ? 3.01 : 5 + 0.01 * random.uniform() };
    return at > 3 && at < 5.1 ? { ...arrival, at: 5.1 + 1e-9 * id } : arrival;
  });
  const { id, alarms } = receive(COUNTER, arrivals, 1e4);
  expect(id).toEqual(range(60_000).filter((own) => !isHeld(own)));
  expect(alarms.filter((alarm) => !alarm.includes("Samples arrive"))).toEqual([]);
});

test("stragglers from before a restart are no second restart", () => {
  const arrivals = steady(6000).map(({ id, at }) =>
    id >= 5000
      ? { id, at, stamp: id - 5000 }
      : { id, stamp: id, at: id >= 4990 ? 6.2 + 1e-9 * id : at },
  );
  const { id, alarms } = receive(COUNTER, arrivals);
  expect([id, alarms.length]).toEqual([range(6000).toSpliced(4990, 10), 1]);
});

test.for([
  ["starts anew from any number", (id: number) => id - 1500, "has restarted"],
  ["sticks", () => 7, "does not count steadily"],
] as const)("a counter that %s in the middle of a run loses nothing", ([, later, alarm]) => {
  const { id, alarms } = receive(
    COUNTER,
    steady(5000, (own) => (own < 2000 ? own : later(own))),
  );
  expect([id, alarms]).toEqual([range(5000), [expect.stringContaining(alarm)]]);
});

test("a box that restarts and sends the very same bytes again is not taken for an echo", () => {
  const first = steady(300);
  expect(
    receive(COUNTER, [...first, ...first.map((arrival) => ({ ...arrival, at: arrival.at + 0.6 }))])
      .id,
  ).toEqual([...range(300), ...range(300)]);
});

test.for([4e9, 1e6, NaN])("one wild stamp of %f upsets nothing", (wild) => {
  const { id, worstError, alarms } = receive(
    { type: "float64", role: "counter" },
    steady(1000, (index) => (index === 500 ? wild : index)),
  );
  expect([id, alarms]).toEqual([range(1000).toSpliced(500, 1), []]);
  expect(worstError()).toBeLessThan(5e-4);
});

test.for([COUNTER, { type: "uint32" }] as const)(
  "a hold-up of two seconds on the way changes no time (%o)",
  (field) => {
    const arrivals = steady(5000).map((arrival) =>
      arrival.at > 2 && arrival.at < 4 ? { ...arrival, at: 4 - (4 - arrival.at) / 100 } : arrival,
    );
    const { id, gaps, worstError } = receive(field, arrivals);
    expect([id, gaps]).toEqual([range(5000), []]);
    expect(worstError()).toBeLessThan(1e-3);
  },
);

test.for([COUNTER, { type: "uint32" }] as const)(
  "a device that pauses for three seconds leaves a gap (%o)",
  (field) => {
    const { gaps, worstError } = receive(
      field,
      steady(3000).map((arrival) =>
        arrival.id < 1000 ? arrival : { ...arrival, at: arrival.at + 3 },
      ),
    );
    expect(gaps).toMatchObject([{ from: expect.closeTo(2, 2), to: expect.closeTo(5, 2) }]);
    expect(worstError((index) => 1 + index / 1000 + (index < 1000 ? 0 : 3))).toBeLessThan(1e-3);
  },
);

test.for([
  [COUNTER, 100],
  [COUNTER, 0.25],
  [{ type: "uint32" }, 100],
] as const)(
  "a steady hold-up that passed for a pause is owned up to, and times are set right (%o, made up at %f s a second)",
  ([field, pace]) => {
    const delayAt = (time: number) => (time < 3 ? 0 : Math.min(0.6, 0.6 - (time - 5) * pace));
    let at = 0;
    const arrivals = steady(12_000).map((arrival) => ({
      ...arrival,
      at: (at = Math.max(at + 1e-7, arrival.at + Math.max(0, delayAt(arrival.at)))),
    }));
    const { id, time, alarms, log } = receive(field, arrivals);
    expect([id, alarms]).toEqual([range(12_000), [expect.stringContaining("had not paused")]]);
    const wrong = time.filter((own, index) => Math.abs(own - 1 - index / 1000) > 0.006);
    const [from, to, by] = log
      .at(-1)!
      .message.match(/\d+\.\d+/g)!
      .map(Number);
    expect([from, to, by]).toEqual(
      [wrong[0], wrong.at(-1), 0.6].map((own) => expect.closeTo(own, 1)),
    );
    expect(to).toBeLessThan(7.5);
  },
);

test.for([
  [COUNTER, 1000.16, 1e-3],
  [{ type: "uint32" }, 999.98, 1e-3],
  [{ type: "uint32" }, 1005, 0.025],
] as const)("with %o, a true rate of %f Hz is followed", ([field, trueRate, startUpError]) => {
  const { time, health, gaps, worstError } = receive(field, steady(60_000, undefined, trueRate));
  expect(worstError((index) => 1 + index / trueRate)).toBeLessThan(startUpError);
  expect(Math.abs(time.at(-1)! - 1 - 59_999 / trueRate)).toBeLessThan(1e-4);
  expect(Math.abs(health.drift - (trueRate - 1000) * 1000)).toBeLessThan(3);
  expect(gaps).toEqual([]);
});

test("a float32 clock too coarse to tell samples apart loses none", () => {
  const { id, worstError, alarms, gaps } = receive(
    { type: "float32", role: "clock" },
    steady(5000, (index) => 5000 + index / 1e4, 1e4),
    1e4,
  );
  expect([id, alarms, gaps]).toEqual([range(5000), [], []]);
  expect(worstError()).toBeLessThan(1e-3);
});

test.for([
  ["stands still", () => 7],
  [
    "has the wrong byte order",
    (id: number) => Buffer.from(Uint32Array.of(id).buffer).readUInt32BE(),
  ],
])("a counter that %s raises an alarm, and the samples are kept", ([, stamp]) => {
  const { id, alarms } = receive(COUNTER, steady(2000, stamp as (id: number) => number));
  expect(id).toEqual(range(2000));
  expect(alarms).toEqual([expect.stringContaining('"stamp" does not count steadily')]);
});

test("a wrong rate or step raises an alarm with the true figure", () => {
  expect(receive(COUNTER, steady(2000, undefined, 200)).alarms).toEqual([
    expect.stringContaining("Samples arrive at 200 Hz, but the rig says 1000 Hz"),
  ]);
  expect(
    receive(
      COUNTER,
      steady(8000, (id) => 10 * id),
    ).alarms,
  ).toEqual([expect.stringContaining("advance 10 times as fast")]);
});

test("a rate that is only 1 % off raises an alarm too", () => {
  expect(receive(COUNTER, steady(25_000, undefined, 1010)).alarms).toEqual([
    expect.stringContaining("arrive at 1010 Hz"),
  ]);
});

test.for([507, 512, 1029])(
  "an outage of %i packets, which a uint8 counter hides, is a gap and shifts no time",
  (count) => {
    const arrivals = without(steady(4000), 1000, 1000 + count);
    const { id, gaps, alarms, worstError } = receive({ type: "uint8", role: "counter" }, arrivals);
    expect([id.length, alarms]).toEqual([arrivals.length, []]);
    expect(gaps).toMatchObject([
      { to: expect.closeTo(2 + count / 1000, 2), lost: expect.toBeOneOf([count, NaN]) },
    ]);
    expect(worstError()).toBeLessThan(1e-3);
  },
);

test("a packet's samples are spread back from when it was sent", () => {
  const packet = packetLayout.parse({
    samples: 4,
    header: [{ name: "n", type: "uint8", role: "counter" }],
    fields: [{ name: "a", type: "uint8" }],
  });
  const { meter } = testMeter();
  const assembler = new Assembler({ packet, rate: 100, reorder: 0.05 }, meter);
  for (const n of [0, 2])
    assembler.push(new DataView(Uint8Array.of(n, 1, 2, 3, 4).buffer), 0, 5, 1.03 + n * 0.04);
  expect([...assembler.take(Infinity)!.time]).toEqual(
    [1, 1.01, 1.02, 1.03, 1.08, 1.09, 1.1, 1.11].map((time) => expect.closeTo(time, 9)),
  );
  expect(meter.sample().lost).toBe(4);
});
