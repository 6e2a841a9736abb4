import { conversionFactor } from "../../core/units.ts";
import { differenceOf, type Estimate, intervalOf } from "../../numerics/correlated-mean.ts";
import { standardDeviation } from "../../numerics/moments.ts";
import type { WakeEvent } from "../../operators/wake-events.ts";
import { withGains } from "../../wake/gain.ts";
import type { Findings } from "./findings.ts";

/** One quantity in one run or case. Intervals are halves of 95 % ones. */
export interface Side {
  readonly mean: number;
  readonly interval: number;
  readonly sd: number;
  readonly count: number;
  /** From the first side. NaN for that itself. */
  readonly difference: number;
  readonly differenceInterval: number;
}

export interface ComparedQuantity {
  readonly stream: string;
  readonly channel: string;
  readonly unit: string;
  /** In the order of the runs or cases. One that lacks the quantity has NaN. */
  readonly sides: readonly Side[];
}

const LACKING: Side = {
  mean: NaN,
  interval: NaN,
  sd: NaN,
  count: 0,
  difference: NaN,
  differenceInterval: NaN,
};

/** Every quantity of any side, in the unit of the first that has it. */
export function compareFindings(all: readonly Findings[]): ComparedQuantity[] {
  const lists = all.map(({ quantities }) => quantities);
  type Own = (typeof lists)[0][0];
  const factorTo = (own: Own, { stream, name, unit }: Own): number | undefined =>
    own.stream !== stream || own.name !== name
      ? undefined
      : own.unit === unit
        ? 1
        : conversionFactor(own.unit, unit);
  const distinct = lists.reduce<Own[]>(
    (seen, list) => [...seen, ...list.filter((own) => !seen.some((other) => factorTo(own, other)))],
    [],
  );
  const series = distinct.map((wanted) => {
    let base: Estimate | undefined;
    const sides = lists.map((list, index): Side => {
      const own = list.find((candidate) => factorTo(candidate, wanted));
      if (!own) return LACKING;
      const [factor, { moments, estimate: raw }] = [factorTo(own, wanted) ?? NaN, own.series];
      const estimate = { ...raw, mean: factor * raw.mean, error: factor * raw.error };
      const difference = base && differenceOf(base, estimate);
      if (index === 0) base = estimate;
      return {
        ...{ mean: estimate.mean, interval: intervalOf(estimate) },
        ...{ sd: factor * standardDeviation(moments), count: moments.count },
        difference: difference?.mean ?? NaN,
        differenceInterval: difference ? intervalOf(difference) : NaN,
      };
    });
    return { stream: wanted.stream, channel: wanted.name, unit: wanted.unit, sides };
  });
  return [...availablePowers(all), ...series];
}

/** The last wake of a run or case, by its stream. */
export function wakesOf({ summaries }: Findings): Map<string, WakeEvent> {
  return new Map(
    summaries.streams.flatMap((stream) =>
      summaries
        .of(stream)
        .filter(({ type }) => type === "wake")
        .map((event) => [stream, event as WakeEvent] as const),
    ),
  );
}

/** At each whole diameter at which the first side has a figure. */
function availablePowers(all: readonly Findings[]): ComparedQuantity[] {
  const wakes = all.map(wakesOf);
  return [...wakes[0]].flatMap(([stream, { sections, diameter }]) => {
    const known = sections.filter(({ availablePower }) => !Number.isNaN(availablePower));
    const stations = new Map<number, (typeof known)[0]>();
    for (const section of known) {
      const whole = Math.round(section.x / diameter);
      const offBy = ({ x }: { x: number }): number => Math.abs(x / diameter - whole);
      if (offBy(section) < offBy(stations.get(whole) ?? { x: (whole + 0.1) * diameter }))
        stations.set(whole, section);
    }
    return [...stations].map(([whole, base]) => ({
      ...{ stream, channel: `availablePower at ${whole} D`, unit: "" },
      sides: wakes.map((own, index) => {
        const wake = own.get(stream);
        // The other's own sections, interpolated to this one's place.
        const [{ gain, gainInterval }] = withGains(
          [base],
          { first: NaN, best: NaN },
          wake?.sections,
        );
        const interval = Math.sqrt(Math.max(0, gainInterval ** 2 - base.interval ** 2));
        const side = {
          ...LACKING,
          mean: base.availablePower - gain,
          interval,
          count: wake?.snapshots ?? 0,
        };
        return index === 0
          ? side
          : { ...side, difference: -gain, differenceInterval: gainInterval };
      }),
    }));
  });
}
