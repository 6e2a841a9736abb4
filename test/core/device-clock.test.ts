import { expect, test } from "vitest";
import { DeviceClock } from "../../src/core/device-clock.ts";
import { seeded } from "../support/random.ts";

test.for([-20e-6, 160e-6, 2e-3])(
  "follows a clock that is off by %f through an hour of jitter and bursts",
  (drift) => {
    const random = seeded(3);
    const clock = new DeviceClock(0.005);
    const trueTime = (deviceTime: number) => 7 + deviceTime / (1 + drift);
    clock.anchor(0, trueTime(0) + 0.02);
    let [worst, previous, leastStep] = [0, -Infinity, Infinity];
    for (let deviceTime = 0; deviceTime < 3600; deviceTime += 0.01) {
      const mapped = clock.toRunTime(deviceTime);
      if (deviceTime > 60) worst = Math.max(worst, Math.abs(mapped - trueTime(deviceTime)));
      leastStep = Math.min(leastStep, mapped - previous);
      previous = mapped;
      const congestion = deviceTime % 100 > 95 ? 0.3 : 0;
      clock.observe(
        deviceTime,
        trueTime(deviceTime) - 0.003 * Math.log(random.uniform()) + congestion,
      );
    }
    expect(worst).toBeLessThan(1e-4);
    expect(leastStep).toBeGreaterThan(0.0098);
    expect(Math.abs(clock.drift - drift)).toBeLessThan(1e-6);
  },
);

test("keeps the device's own pace when it is played much faster than real time", () => {
  const clock = new DeviceClock(0.005);
  clock.anchor(0, 1);
  for (let deviceTime = 0; deviceTime < 100; deviceTime += 0.01)
    clock.observe(deviceTime, 1 + deviceTime / 10);
  expect(clock.toRunTime(100)).toBeCloseTo(101, 9);
  expect(clock.drift).toBeNaN();
});
