import { getPriority, setPriority } from "node:os";

export interface Assignment {
  /** The URL of a task's module, and the name under which it exports the task. */
  readonly module: string;
  readonly name: string;
  readonly input: unknown;
}

const NICENESS = 5;
const LOWEST_PRIORITY = 19;

// On a busy computer, packets come before frames, which can wait. Only on Linux does this set the
// priority of one thread; elsewhere it would lower the whole process.
if (process.platform === "linux") setPriority(Math.min(LOWEST_PRIORITY, getPriority() + NICENESS));

export async function perform({ module, name, input }: Assignment): Promise<unknown> {
  const tasks = (await import(module)) as Record<string, (input: unknown) => unknown>;
  return tasks[name](input);
}
