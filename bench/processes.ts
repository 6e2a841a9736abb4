import { fork } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { freeUdpPorts } from "../adapters/udp/free-ports.ts";
import { packageFile } from "../src/core/package-files.ts";
import type { Usage } from "./gauge.ts";

export interface Subject {
  /** Its first line of output, as JSON. */
  readonly greeting: Record<string, string>;
  usage(): Promise<Usage>;
  stop(): Promise<void>;
}

const GAUGED = ["--import", import.meta.resolve("./gauge.js")];

/** Starts a process to be measured, and waits until it is ready. */
export async function startSubject(module: string, args: readonly string[]): Promise<Subject> {
  const child = fork(packageFile(module), args, {
    execArgv: GAUGED,
    stdio: ["ignore", "pipe", "inherit", "ipc"],
  });
  const exited = once(child, "exit");
  if (!child.stdout) throw new Error(`${module} has no output.`);
  const [line] = (await Promise.race([once(createInterface(child.stdout), "line"), exited])) as [
    unknown,
  ];
  if (typeof line !== "string") throw new Error(`${module} did not start.`);
  return {
    greeting: JSON.parse(line) as Record<string, string>,
    async usage() {
      child.send("usage");
      return ((await once(child, "message")) as [Usage])[0];
    },
    async stop() {
      child.send("stop");
      await exited;
    },
  };
}

/** Runs a process to be measured until it ends by itself. Its output is thrown away. */
export async function runToEnd(
  module: string,
  args: readonly string[],
): Promise<Usage & { seconds: number }> {
  const start = performance.now();
  const child = fork(packageFile(module), args, {
    execArgv: GAUGED,
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  const last = once(child, "message") as Promise<[Usage]>;
  if ((await once(child, "exit"))[0] !== 0) throw new Error(`${module} failed.`);
  return { seconds: (performance.now() - start) / 1e3, ...(await last)[0] };
}

export async function sendLoad(port: number, seconds: number): Promise<void> {
  await once(fork(packageFile("dist/bench/sender.js"), [String(port), String(seconds)]), "exit");
}

export async function freeUdpPort(): Promise<number> {
  return (await freeUdpPorts(1))[0];
}
