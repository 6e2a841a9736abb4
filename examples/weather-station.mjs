import { setTimeout as sleep } from "node:timers/promises";

/**
 * Asks a weather station for its readings once a second.
 * @type {import("wakescope").SourceModule}
 */
export default function weatherStation({ url }) {
  if (typeof url !== "string") throw new Error("it needs the option url");
  return {
    channels: [
      { name: "temperature", unit: "°C" },
      { name: "pressure", unit: "hPa" },
    ],
    rate: 1,
    async *read({ now, signal }) {
      while (!signal.aborted) {
        const response = await fetch(url, { signal });
        if (!response.ok) throw new Error(`the station answers ${response.status}`);
        const { temperature, pressure } = JSON.parse(await response.text());
        yield { time: [now()], values: [[temperature], [pressure]] };
        await sleep(1000, undefined, { signal });
      }
    },
  };
}
