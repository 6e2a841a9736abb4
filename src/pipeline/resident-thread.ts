import { pathToFileURL } from "node:url";
import type { Command } from "../core/command.ts";
import { packageFile } from "../core/package-files.ts";
import type { Reporter } from "../core/reporter.ts";
import type { Item } from "../core/stream.ts";
import type { Task } from "../core/task.ts";
import type { Resident, Round } from "../operators/definition.ts";
import type { Processor } from "../operators/processor.ts";

export type Call = { readonly round: Round } | { readonly command: Command } | "finish";

/** It says how to make the operator each time, since a thread that has died is replaced by an empty one. */
interface Request extends Pick<Resident, "module" | "settings"> {
  readonly name: string;
  readonly call: Call;
}

type Report = [method: keyof Reporter, ...details: unknown[]];

interface Answer {
  readonly results: readonly Item[];
  readonly reports: readonly Report[];
}

export const ANSWER: Task<Request, Answer> = {
  module: "dist/src/pipeline/resident-thread.js",
  run: answer,
};

let processor: Processor<Round> | undefined;
const reports: Report[] = [];
const reporter: Reporter = {
  count: (...details) => reports.push(["count", ...details]),
  set: (...details) => reports.push(["set", ...details]),
  fault: (...details) => reports.push(["fault", ...details]),
  recover: (...details) => reports.push(["recover", ...details]),
  log: (...details) => reports.push(["log", ...details]),
};

/** Runs in the operator's thread. One that throws starts afresh with its next call. */
export async function answer({ module, name, settings, call }: Request): Promise<Answer> {
  const exports = (await import(pathToFileURL(packageFile(module)).href)) as Record<
    string,
    Resident["create"]
  >;
  const running = processor ?? exports[name](settings as never, reporter);
  // It is put back only if the call succeeds.
  processor = undefined;
  const results = carryOut(call, running);
  processor = running;
  return { results: results ?? [], reports: reports.splice(0) };
}

function carryOut(call: Call, running: Processor<Round>): readonly Item[] | undefined {
  if (call === "finish") return running.finish?.();
  return "round" in call ? running.push(call.round) : running.command?.(call.command);
}
