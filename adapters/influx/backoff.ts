import type { Outage } from "./server.ts";

const FIRST_DELAY = 0.5;
const LONGEST_DELAY = 8;

/** Seconds to wait after this many outages in a row. */
export function delayAfter(outage: Outage, failures: number): number {
  return Math.max(outage.retryAfter, Math.min(LONGEST_DELAY, FIRST_DELAY * 2 ** (failures - 1)));
}
