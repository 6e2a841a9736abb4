import type { PartHealth } from "../../../src/core/health.ts";

export type Condition = "ok" | "waiting" | "ended" | "stale" | "fault" | "unknown";

/** How a part is doing, in one word. Without a connection, nothing is known. */
export function conditionOf(health: PartHealth | undefined, isAlive: boolean): Condition {
  if (health?.ended) return "ended";
  if (!isAlive || !health) return "unknown";
  if (health.faulty) return "fault";
  if (health.stale) return "stale";
  return Number.isNaN(health.lag) ? "waiting" : "ok";
}

/** Why what these sources delivered is no longer current; undefined while it is. */
export function stalenessOf(
  sources: readonly (PartHealth | undefined)[],
  isAlive: boolean,
): string | undefined {
  if (sources.length > 0 && sources.every((health) => health?.ended)) return "ended";
  if (!isAlive) return "stale";
  const age = sources.find((health) => health?.stale)?.age;
  return age === undefined ? undefined : `stale ${age.toFixed(0)} s`;
}
