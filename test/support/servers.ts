import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { connect } from "node:net";
import { userInfo } from "node:os";
import { expect, onTestFinished, type TestContext } from "vitest";
import { influxdbConfig } from "../../bench/influxdb.ts";
import { freeTcpPort } from "../../adapters/tcp/free-port.ts";
import { scratch } from "./files.ts";
import { needProgram } from "./needs.ts";

function isListening(port: number) {
  const socket = connect(port, "127.0.0.1");
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/** A real server on loopback, which a test can kill and start again with its data kept. */
async function serve(program: string, args: string[], port: number) {
  let child: ChildProcess | undefined;
  async function kill() {
    if (child?.kill("SIGKILL")) await once(child, "exit");
    child = undefined;
  }
  async function start() {
    child = spawn(program, args, { stdio: "ignore" });
    await expect.poll(() => isListening(port), { timeout: 40_000 }).toBe(true);
  }
  onTestFinished(kill);
  await start();
  return { start, kill, pause: () => child?.kill("SIGSTOP") };
}

/** InfluxDB 1.x with the database `lab`. `httpSettings` go into its configuration. */
export async function startInfluxdb(context: TestContext, httpSettings = "") {
  const program = needProgram(context, "influxd");
  const [path, port] = [scratch(), await freeTcpPort()];
  writeFileSync(
    path("influxdb.conf"),
    influxdbConfig(path(), port, await freeTcpPort()) + httpSettings,
  );
  const server = await serve(program, ["-config", path("influxdb.conf")], port);
  const url = `http://127.0.0.1:${port}`;

  /** Rows as objects, with times as nanoseconds in text. */
  async function query(q: string, credentials = {}): Promise<Record<string, never>[]> {
    const response = await fetch(`${url}/query?${new URLSearchParams(credentials)}`, {
      method: "POST",
      body: new URLSearchParams({ q, db: "lab", epoch: "ns" }),
    });
    const { results, error } = JSON.parse(
      (await response.text()).replace(/(?<=\[)\d{19}(?=,)/g, '"$&"'),
    );
    if (error ?? results[0].error) throw new Error(`${q}: ${error ?? results[0].error}`);
    return (results[0].series ?? []).flatMap(
      ({ columns, values, tags }: { columns: string[]; values: unknown[][]; tags: object }) =>
        values.map((row) => ({
          ...tags,
          ...Object.fromEntries(columns.map((column, index) => [column, row[index]])),
        })),
    );
  }
  if (!httpSettings.includes("auth-enabled")) await query("CREATE DATABASE lab");
  return { ...server, url, query };
}

export async function startVictoriaMetrics(context: TestContext) {
  const program = needProgram(context, "victoria-metrics");
  const port = await freeTcpPort();
  await serve(
    program,
    [`-httpListenAddr=127.0.0.1:${port}`, `-storageDataPath=${scratch()()}`],
    port,
  );
  return `http://127.0.0.1:${port}`;
}

/** Mosquitto with no persistence: a restart forgets everything. */
export async function startMosquitto(context: TestContext, settings = "allow_anonymous true") {
  const program = needProgram(context, "mosquitto", "/usr/sbin/mosquitto");
  const port = await freeTcpPort();
  const path = scratch({
    "mosquitto.conf": `user ${userInfo().username}\nlistener ${port} 127.0.0.1\n${settings}\n`,
  });
  return {
    ...(await serve(program, ["-c", path("mosquitto.conf")], port)),
    port,
    url: `mqtt://127.0.0.1:${port}`,
  };
}
