import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { delimiter } from "node:path";
import { sleep } from "../src/core/time.ts";
import { Lacking } from "./result.ts";

/** A program that can be killed, and started again with its data kept. */
export class Service {
  readonly #command: readonly [program: string, ...args: string[]];
  readonly #isReady: () => boolean | Promise<boolean>;
  #child: ChildProcess | undefined;

  constructor(command: [string, ...string[]], isReady: () => boolean | Promise<boolean>) {
    this.#command = command;
    this.#isReady = isReady;
  }

  async start(): Promise<this> {
    const [program, ...args] = this.#command;
    const env = { ...process.env, PATH: [process.env.PATH, "/usr/sbin"].join(delimiter) };
    const child = spawn(program, args, { stdio: "ignore", env });
    await once(child, "spawn").catch(() => Promise.reject(new Lacking(`${program} on the PATH`)));
    this.#child = child;
    while (!(await this.#isReady())) {
      if (child.exitCode !== null) throw new Error(`${program} did not start`);
      await sleep(0.05);
    }
    return this;
  }

  async kill(signal: NodeJS.Signals = "SIGKILL"): Promise<void> {
    const child = this.#child;
    this.#child = undefined;
    if (child?.kill(signal)) await once(child, "exit");
  }

  /** It keeps its connections, and answers none. */
  pause(): void {
    this.#child?.kill("SIGSTOP");
  }
}

export async function isListening(port: number): Promise<boolean> {
  const socket = connect(port, "127.0.0.1");
  const isConnected = await once(socket, "connect").then(Boolean, () => false);
  socket.destroy();
  return isConnected;
}
