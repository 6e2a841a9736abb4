import { writeFile } from "node:fs/promises";
import { userInfo } from "node:os";
import { join } from "node:path";
import { freeTcpPort } from "../adapters/tcp/free-port.ts";
import { isListening, Service } from "./service.ts";

/** On loopback, and with no persistence: a restart forgets everything. */
export async function startMosquitto(
  folder: string,
  settings = "allow_anonymous true",
): Promise<{ service: Service; port: number; url: string }> {
  const [port, config] = [await freeTcpPort(), join(folder, "mosquitto.conf")];
  await writeFile(config, `user ${userInfo().username}\nlistener ${port} 127.0.0.1\n${settings}\n`);
  const service = new Service(["mosquitto", "-c", config], () => isListening(port));
  return { service: await service.start(), port, url: `mqtt://127.0.0.1:${port}` };
}
