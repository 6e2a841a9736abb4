// Loaded into a process under test. It reports the process's use of the machine, all threads included.
import { isMainThread } from "node:worker_threads";

export interface Usage {
  readonly cpuSeconds: number;
  readonly peakMegabytes: number;
}

if (isMainThread) {
  process.on("message", (request) => {
    const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
    // Windows cannot send a signal to another process.
    if (request === "stop") process.emit("SIGINT");
    else
      process.send?.({
        cpuSeconds: (userCPUTime + systemCPUTime) / 1e6,
        peakMegabytes: (maxRSS * 1024) / 1e6,
      } satisfies Usage);
  });
  process.channel?.unref();
}
