import { onTestFinished, type TestContext } from "vitest";
import { freeTcpPort } from "../../adapters/tcp/free-port.ts";
import { startInfluxdb as influxdbIn } from "../../bench/influxdb.ts";
import { startMosquitto as mosquittoIn } from "../../bench/mosquitto.ts";
import { isListening, Service } from "../../bench/service.ts";
import { scratch } from "./files.ts";
import { needProgram } from "./needs.ts";

/** A real server on loopback, which a test can kill and start again. It ends with the test. */
function handleOf(service: Service) {
  onTestFinished(() => service.kill());
  return { start: () => service.start(), kill: () => service.kill(), pause: () => service.pause() };
}

/** InfluxDB 1.x with the database `lab`. `httpSettings` go into its configuration. */
export async function startInfluxdb(context: TestContext, httpSettings = "") {
  needProgram(context, "influxd");
  const { url, service } = await influxdbIn(scratch()(), httpSettings);
  const server = handleOf(service);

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
  const args = [`-httpListenAddr=127.0.0.1:${port}`, `-storageDataPath=${scratch()()}`];
  handleOf(await new Service([program, ...args], () => isListening(port)).start());
  return `http://127.0.0.1:${port}`;
}

export async function startMosquitto(context: TestContext, settings?: string) {
  needProgram(context, "mosquitto", "/usr/sbin/mosquitto");
  const { service, ...address } = await mosquittoIn(scratch()(), settings);
  return { ...handleOf(service), ...address };
}
