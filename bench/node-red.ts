import { execSync } from "node:child_process";
import { createReadStream, existsSync } from "node:fs";
import { mkdir, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { freeTcpPort } from "../adapters/tcp/free-port.ts";
import { packageFile } from "../src/core/package-files.ts";
import type { Contender } from "./contenders.ts";
import { type Load, packetBytes } from "./load.ts";
import { startSubject } from "./processes.ts";
import { Lacking } from "./result.ts";

const PACKAGE = "node-red@4.1.18";
const HOME = "node_modules/.cache/node-red";
const PROGRAM = `${HOME}/node_modules/node-red/red.js`;

/** `csv` writes the decoded samples with the CSV node, as most flows do. `bytes` spares it that. */
type Storage = "csv" | "bytes";

export async function nodeRed(storage: Storage): Promise<Contender> {
  await install();
  return async (folder, port, load) => {
    const [flows, samples] = [join(folder, "flows.json"), join(folder, "samples")];
    await writeFile(flows, JSON.stringify(flowFor(folder, port, load, storage)));
    const settings = ["-D", "uiHost=127.0.0.1", "--port", String(await freeTcpPort())];
    const args = [...settings, "--no-telemetry", "--userDir", folder, flows];
    return {
      ...(await startSubject(PROGRAM, args, { ready: /udp listener at/ })),
      onDisk: async () => ({
        samples:
          storage === "csv"
            ? await linesIn(samples)
            : (await stat(samples)).size / packetBytes(load.channels),
      }),
    };
  };
}

async function install(): Promise<void> {
  if (existsSync(packageFile(PROGRAM))) return;
  await mkdir(packageFile(HOME), { recursive: true });
  await writeFile(packageFile(`${HOME}/package.json`), "{}");
  try {
    execSync(`npm install ${PACKAGE} --ignore-scripts`, {
      cwd: packageFile(HOME),
      stdio: "ignore",
    });
  } catch {
    throw new Lacking(`${PACKAGE}, which npm could not install`);
  }
}

const decode = (channels: number): string => `
const values = [msg.payload.readUInt32BE(0), msg.payload.readDoubleBE(4)];
for (let channel = 0; channel < ${channels}; channel++) values.push(msg.payload.readFloatBE(12 + 4 * channel));
msg.payload = values;
return msg;`;

/** Mean, standard deviation, minimum and maximum over a second, ten times a second, from running sums. */
const statistics = (rate: number): string => `
const panes = context.get("panes") ?? [];
context.set("panes", panes);
let pane = panes[panes.length - 1];
if (!pane || pane.count >= ${rate / 10})
  panes.push(pane = { count: 0, sums: msg.payload.map(() => ({ sum: 0, squares: 0, min: Infinity, max: -Infinity })) });
msg.payload.forEach((value, channel) => {
  const own = pane.sums[channel];
  own.sum += value;
  own.squares += value * value;
  if (value < own.min) own.min = value;
  if (value > own.max) own.max = value;
});
if (++pane.count < ${rate / 10}) return null;
if (panes.length > 10) panes.shift();
const count = panes.length * pane.count;
return { payload: msg.payload.flatMap((_, channel) => {
  const all = (key) => panes.map(({ sums }) => sums[channel][key]);
  const [mean, square] = ["sum", "squares"].map((key) => all(key).reduce((a, b) => a + b) / count);
  return [mean, Math.sqrt(square - mean * mean), Math.min(...all("min")), Math.max(...all("max"))];
}) };`;

function flowFor(folder: string, port: number, load: Load, storage: Storage): object[] {
  const node = (id: string, type: string, to: string[], settings: object): object => ({
    ...{ id, type, z: "flow", wires: [to] },
    ...settings,
  });
  const code = (id: string, to: string[], func: string): object =>
    node(id, "function", to, { func, outputs: 1 });
  const csv = (id: string, to: string): object =>
    node(id, "csv", [to], { spec: "rfc", sep: ",", hdrout: "none", ret: "\\n", temp: "" });
  const file = (id: string): object =>
    node(id, "file", [], { filename: join(folder, id), overwriteFile: "false" });
  const isCsv = storage === "csv";
  return [
    { id: "flow", type: "tab" },
    node("in", "udp in", isCsv ? ["decode"] : ["decode", "samples"], {
      ...{ port, ipv: "udp4", multicast: "false", datatype: "buffer", iface: "127.0.0.1" },
    }),
    code("decode", isCsv ? ["rolling", "rows"] : ["rolling"], decode(load.channels)),
    code("rolling", ["figures"], statistics(load.rate)),
    csv("rows", "samples"),
    csv("figures", "statistics"),
    file("samples"),
    file("statistics"),
  ];
}

async function linesIn(path: string): Promise<number> {
  let lines = 0;
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>)
    for (let at = -1; (at = chunk.indexOf(10, at + 1)) >= 0;) lines++;
  return lines;
}
