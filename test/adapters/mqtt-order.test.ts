import fc from "fast-check";
import { expect, test } from "vitest";
import { EdgeClock } from "../../adapters/mqtt/edge-clock.ts";
import { Inbox } from "../../adapters/mqtt/inbox.ts";
import { Outbox } from "../../adapters/mqtt/outbox.ts";
import { seeded } from "../support/random.ts";
import { range } from "../support/streams.ts";

const message = (sequence: number) => Buffer.from(String(sequence).padEnd(700));

/** An edge and a hub, with a link between them that passes each message `copies()` times. */
function linked(outboxBytes: number, copies: () => number) {
  const delivered: number[] = [];
  const outbox = new Outbox(outboxBytes);
  const inbox = new Inbox<{ body: Buffer }>(0, ({ body }) => delivered.push(Number(body)));
  function exchange() {
    for (let body = outbox.take(); body; body = outbox.take()) {
      for (let copy = copies(); copy > 0; copy--) inbox.push(Number(body), { body });
    }
    if (inbox.resendTo !== undefined) outbox.resend(inbox.next, inbox.resendTo);
    inbox.announce(outbox.oldest, outbox.next);
  }
  return { outbox, delivered, exchange };
}

test("over a link that loses and repeats, everything arrives once and in order", () => {
  fc.assert(
    fc.property(fc.nat(), fc.constantFrom(0, 0.1, 0.6), (seed, loss) => {
      const random = seeded(seed);
      const { outbox, delivered, exchange } = linked(1e6, () =>
        random.uniform() < loss ? 0 : random.uniform() < 0.2 ? 2 : 1,
      );
      for (const turn of range(1500)) {
        if (turn < 100) outbox.add(message(turn));
        exchange();
      }
      expect(delivered).toEqual(range(100));
    }),
  );
});

test("an outbox that overflows while offline drops its oldest, counts them, and the hub goes on after them", () => {
  const { outbox, delivered, exchange } = linked(10_000, () => 1);
  expect(range(50).reduce((dropped, sequence) => dropped + outbox.add(message(sequence)), 0)).toBe(
    40,
  );
  exchange();
  expect(delivered).toEqual(range(10, (index) => 40 + index));
});

test("round trips find another node's clock through jitter and drift", () => {
  const random = seeded(2);
  const clock = new EdgeClock();
  const edgeTime = (time: number) => 500 + time * (1 + 80e-6);
  const leg = () => 0.004 - 0.01 * Math.log(random.uniform());
  for (let sentAt = 0; sentAt < 300; sentAt += 0.25) {
    const answeredAt = sentAt + leg();
    clock.observe(sentAt, edgeTime(answeredAt), answeredAt + leg());
  }
  expect(Math.abs(clock.toRunTime(edgeTime(300)) - 300)).toBeLessThan(5e-4);
  expect(clock.drift * 1e6).toBeCloseTo(80, -1);
});
