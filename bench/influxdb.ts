import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { freeTcpPort } from "../adapters/tcp/free-port.ts";
import { isListening, Service } from "./service.ts";

export interface Influxdb {
  readonly url: string;
  readonly service: Service;
  /** Returns the answer. */
  post(path: string, body?: Buffer): Promise<string>;
}

/** For an InfluxDB 1.x that keeps to one folder and to loopback. It ends in the `[http]` section. */
function influxdbConfig(folder: string, port: number, backupPort: number): string {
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

export async function startInfluxdb(folder: string, httpSettings = ""): Promise<Influxdb> {
  const port = await freeTcpPort();
  const config = join(folder, "influxdb.conf");
  await writeFile(config, influxdbConfig(folder, port, await freeTcpPort()) + httpSettings);
  const url = `http://127.0.0.1:${port}`;
  return {
    url,
    service: await new Service(["influxd", "-config", config], () => isListening(port)).start(),
    async post(path, body) {
      const response = await fetch(url + path, { method: "POST", body });
      const answer = await response.text();
      if (!response.ok) throw new Error(`InfluxDB answered ${response.status}: ${answer}`);
      return answer;
    },
  };
}
