// Loaded into a process under test. It reports the process's use of the machine, all threads included.
import { isMainThread } from "node:worker_threads";

export interface Usage {
  readonly cpuSeconds: number;
  readonly megabytes: number;
  readonly peakMegabytes: number;
}

function report(): void {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const usage: Usage = {
    cpuSeconds: (userCPUTime + systemCPUTime) / 1e6,
    megabytes: process.memoryUsage.rss() / 1e6,
    peakMegabytes: (maxRSS * 1024) / 1e6,
  };
  process.send?.(usage);
}

if (isMainThread) {
  // Windows cannot send a signal to another process.
  process.on("message", (request) => {
    if (request === "stop") process.emit("SIGINT");
    else if (request === "usage") report();
  });
  process.once("beforeExit", report);
  process.channel?.unref();
}
