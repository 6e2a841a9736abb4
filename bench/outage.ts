import { freeTcpPort } from "../adapters/tcp/free-port.ts";
import { sleep } from "../src/core/time.ts";
import { wakescope } from "./contenders.ts";
import { USUAL_LOAD } from "./load.ts";
import { freeUdpPort, sendLoad } from "./processes.ts";
import type { Result } from "./result.ts";

const SECONDS = 90;

/** Every sample is owed to a server that is down. The baseline is the same process, halfway through. */
export async function outage(folder: string): Promise<Result[]> {
  const port = await freeUdpPort();
  const url = `http://127.0.0.1:${await freeTcpPort()}`;
  const outputs = { influx: { url, database: "absent", everySample: true } };
  const subject = await wakescope({ outputs })(folder, port, USUAL_LOAD);
  const [halfway] = await Promise.all([
    sleep(SECONDS / 2).then(() => subject.usage()),
    sendLoad(port, SECONDS, USUAL_LOAD),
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
