import { z } from "zod";
import type { ControlLinkAdapter } from "../../src/core/set-point.ts";
import { Broker } from "./broker.ts";
import { brokerOptions } from "./options.ts";

const options = brokerOptions
  .extend({
    topic: z
      .string()
      .regex(
        /^[^+#$\p{Cc}]{1,1000}$/u,
        "Expected a topic without wildcards, such as lab/turbine/set.",
      )
      .optional()
      .describe("Where they are published. Default: the prefix, then /set-point."),
  })
  .describe("Sends set-points as JSON to an MQTT topic.");

/** Seconds. A broker that is slower has stalled, and set-points would pile up in the system's buffers. */
const MAX_ROUND_TRIP = 0.25;

/** Set-points as JSON, at QoS 0 and not retained, so that no broker keeps an old one. */
export const mqttLink: ControlLinkAdapter<z.output<typeof options>> = {
  options,
  async open(settings, { rigFolder, reporter }) {
    const { url, prefix, topic = `${prefix}/set-point` } = settings;
    const broker = await Broker.connect(settings, rigFolder, reporter);
    return {
      description: `${topic} at ${url}`,
      isConnected: () => broker.isConnected,
      send(setPoint) {
        if (!broker.isConnected || broker.unansweredFor > MAX_ROUND_TRIP) return false;
        broker.publish(topic, Buffer.from(JSON.stringify(setPoint)));
        broker.ping();
        return true;
      },
      close: () => broker.close(),
    };
  },
};
