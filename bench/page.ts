import { execFileSync } from "node:child_process";
import { chromium, type Page } from "playwright-core";
import { sleep } from "../src/core/time.ts";
import { wakescope } from "./contenders.ts";
import { freeUdpPort, sendLoad } from "./processes.ts";
import { Lacking, type Result } from "./result.ts";

/** With the time of sending, that makes 32 traces. */
const LOAD = { channels: 31, rate: 10_000 };
const TRACES = 32;
const [WARM_UP, SECONDS] = [3, 15];

/** Counts the browser's frames, and how often each canvas is drawn. */
const COUNTER = `
  globalThis.counts = new Map();
  const count = (key) => counts.set(key, (counts.get(key) ?? 0) + 1);
  const { clearRect } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.clearRect = function (...args) { count(this); clearRect.apply(this, args); };
  requestAnimationFrame(function next() { count("frames"); requestAnimationFrame(next); });`;

/** In Chromium with no GPU, on the computer that also sends and records. The baseline is an empty page. */
export async function page(folder: string): Promise<Result[]> {
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-gpu"],
  });
  const port = await freeUdpPort();
  const subject = await wakescope()(folder, port, LOAD);
  try {
    const tab = await browser.newPage({ viewport: { width: 2560, height: 1440 } });
    await tab.evaluate(COUNTER);
    const empty = await ratesOf(tab, 2);
    const sending = sendLoad(port, WARM_UP + SECONDS + 5, LOAD);
    await tab.goto(subject.greeting.page);
    await tab.evaluate(COUNTER);
    // Over a longer span, a trace is drawn only when it has moved by a pixel.
    await tab.getByRole("button", { name: "1 s", exact: true }).click();
    await sleep(WARM_UP);
    const { frames, traces } = await ratesOf(tab, SECONDS);
    await sending;
    if (traces.length !== TRACES) throw new Error(`${traces.length} traces were in view.`);
    return [
      {
        name: `frames per second, with ${TRACES} traces`,
        value: frames,
        baseline: empty.frames,
      },
      {
        name: "redraws of the slowest trace per second",
        value: Math.min(...traces),
        baseline: NaN,
        atLeast: 30,
      },
    ];
  } finally {
    await Promise.all([browser.close(), subject.stop()]);
  }
}

async function ratesOf(tab: Page, seconds: number): Promise<{ frames: number; traces: number[] }> {
  return tab.evaluate(`new Promise((resolve) => {
    counts.clear();
    const start = performance.now();
    setTimeout(() => {
      const rate = (key) => (1e3 * counts.get(key)) / (performance.now() - start);
      resolve({ frames: rate("frames"), traces: [...counts.keys()].filter((key) => key !== "frames").map(rate) });
    }, ${1e3 * seconds});
  })`);
}

function findChromium(): string {
  try {
    return execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  } catch {
    throw new Lacking("chromium on the PATH");
  }
}
