import { type Contender, floor, wakescope } from "./contenders.ts";
import { FULL_LOAD } from "./load.ts";
import { nodeRed } from "./node-red.ts";
import type { Result } from "./result.ts";
import { trial } from "./trial.ts";

const SECONDS = 10;
/** In Hz. Each is about a fifth more than the one before. */
const RATES = [
  1, 1.2, 1.5, 1.8, 2.2, 2.7, 3.3, 4, 5, 6, 7, 8.5, 10, 12, 15, 18, 22, 27, 33, 40, 50, 60, 70, 85,
  100, 120, 150, 180,
].map((kilohertz) => 1000 * kilohertz);

/** In samples per second of all 100 channels together. */
export async function highestRate(folder: string): Promise<Result[]> {
  const peers = [await nodeRed("csv"), await nodeRed("bytes")];
  const rates: number[] = [];
  for (const contender of [wakescope(), ...peers, floor])
    rates.push(((await highestHeld(contender, folder)) * FULL_LOAD.channels) / 1e6);
  const [value, csv, bytes, bare] = rates;
  return [
    { name: "million samples/s, against Node-RED", value, baseline: csv, ratioAtLeast: 10 },
    { name: "  if Node-RED stores the packets as they are", value, baseline: bytes },
    { name: "  against the floor", value, baseline: bare },
  ];
}

/** By bisection. A rate that fails is tried once more, since one hiccup of the machine can fail it. */
async function highestHeld(contender: Contender, folder: string): Promise<number> {
  async function holds(rate: number): Promise<boolean> {
    const load = { ...FULL_LOAD, rate };
    for (let tries = 0; tries < 2; tries++) {
      const { lost, wasSlow } = await trial(contender, load, { folder, seconds: SECONDS });
      if (lost === 0 && !wasSlow) return true;
      if (lost > 0.1 * rate * SECONDS) break;
    }
    return false;
  }
  let [held, failed] = [-1, RATES.length];
  while (failed - held > 1) {
    const middle = (held + failed) >> 1;
    if (await holds(RATES[middle])) held = middle;
    else failed = middle;
  }
  return held < 0 ? NaN : RATES[held];
}
