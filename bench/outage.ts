import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { freeTcpPort } from "../adapters/tcp/free-port.ts";
import { sleep } from "../src/core/time.ts";
import { benchRig } from "./load.ts";
import { freeUdpPort, sendLoad, startSubject } from "./processes.ts";
import type { Result } from "./result.ts";

const SECONDS = 90;

/** Every sample is owed to a server that is down. The baseline is the same process, halfway through. */
export async function outage(folder: string): Promise<Result[]> {
  const port = await freeUdpPort();
  const rig = join(folder, "outage.yaml");
  await writeFile(
    rig,
    benchRig(port, {
      influx: {
        url: `http://127.0.0.1:${await freeTcpPort()}`,
        database: "absent",
        everySample: true,
      },
    }),
  );
  const subject = await startSubject("dist/src/cli/main.js", ["run", rig, "--json"]);
  const [halfway] = await Promise.all([
    sleep(SECONDS / 2).then(() => subject.usage()),
    sendLoad(port, SECONDS),
  ]);
  const end = await subject.usage();
  await subject.stop();
  return [
    {
      name: `peak memory after ${SECONDS} s, MB`,
      value: end.peakMegabytes,
      baseline: halfway.peakMegabytes,
      ratioAtMost: 1.1,
    },
  ];
}
