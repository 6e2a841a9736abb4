import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished } from "vitest";
import { packageFile } from "../../src/core/package-files.ts";

/** Starts the built command. It is killed after the test if it is still running. */
export function spawnCli(
  args: string[],
  options: { cwd?: string; env?: Record<string, string> } = {},
) {
  const child = spawn(process.execPath, [packageFile("dist/src/cli/main.js"), ...args], {
    cwd: options.cwd,
    env: { ...process.env, ...options.env },
  });
  const output = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => (output.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (output.stderr += text));
  const lines = () =>
    output.stdout
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const done = once(child, "close").then(([status]) => ({ status, ...output, lines }));
  onTestFinished(async () => void (child.kill("SIGKILL"), await done));
  return { child, output, lines, done };
}

export function cli(args: string[], cwd?: string) {
  return spawnCli(args, { cwd }).done;
}

export async function cliJson(...args: string[]) {
  const { status, stderr, lines } = await cli([...args, "--json"]);
  expect(status, stderr).toBe(0);
  return lines();
}

/** Starts `run`, `replay` or `demo`, and waits for its first line. */
export async function startCli(args: string[], env?: Record<string, string>) {
  const started = spawnCli([...args, "--json"], { env });
  await expect.poll(() => started.lines().length || started.output.stderr).toBeTruthy();
  expect(started.output.stderr).toBe("");
  return {
    ...started,
    ...(started.lines()[0] as {
      page: string;
      recording: string;
      connections: Record<string, string>;
    }),
  };
}
