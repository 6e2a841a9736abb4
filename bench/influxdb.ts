import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { freeTcpPort } from "../adapters/tcp/free-port.ts";
import { sleep } from "../src/core/time.ts";
import { Lacking } from "./result.ts";

export interface Influxdb {
  readonly url: string;
  post(path: string, body?: Buffer): Promise<void>;
  stop(): Promise<void>;
}

/** For an InfluxDB 1.x that keeps to one folder and to loopback. It ends in the `[http]` section. */
export function influxdbConfig(folder: string, port: number, backupPort: number): string {
  const path = (name: string): string => JSON.stringify(join(folder, name));
  return `reporting-disabled = true
reporting-enabled = false
bind-address = "127.0.0.1:${backupPort}"
[meta]
dir = ${path("meta")}
[data]
dir = ${path("data")}
wal-dir = ${path("wal")}
[monitor]
store-enabled = false
[http]
bind-address = "127.0.0.1:${port}"
log-enabled = false
`;
}

export async function startInfluxdb(folder: string): Promise<Influxdb> {
  const port = await freeTcpPort();
  const config = join(folder, "influxdb.conf");
  await writeFile(config, influxdbConfig(folder, port, await freeTcpPort()));
  const child = spawn("influxd", ["-config", config], { stdio: "ignore" });
  await once(child, "spawn").catch(() =>
    Promise.reject(new Lacking("InfluxDB 1.x (influxd) on the PATH")),
  );
  const url = `http://127.0.0.1:${port}`;
  while (child.exitCode === null && !(await fetch(`${url}/ping`).catch(() => undefined)))
    await sleep(0.1);
  return {
    url,
    async post(path, body) {
      const response = await fetch(url + path, { method: "POST", body });
      const answer = await response.text();
      if (!response.ok) throw new Error(`InfluxDB answered ${response.status}: ${answer}`);
    },
    async stop() {
      if (child.kill("SIGKILL")) await once(child, "exit");
    },
  };
}
