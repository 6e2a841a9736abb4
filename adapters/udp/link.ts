import { createSocket } from "node:dgram";
import { once } from "node:events";
import { z } from "zod";
import { address, formatAddress, isLoopback } from "../../src/core/address.ts";
import { causeOf, InputError } from "../../src/core/errors.ts";
import type { ControlLinkAdapter } from "../../src/core/set-point.ts";
import { monotonicSeconds } from "../../src/core/time.ts";
import { byteOrderOption, encodeSetPoint } from "../formats/packet/set-point.ts";

const options = z
  .strictObject({
    to: address
      .refine(({ port }) => port > 0, "The box's port cannot be 0.")
      .describe("The box's address and port."),
    byteOrder: byteOrderOption,
  })
  .describe("Sends set-points as UDP packets.");

/** UDP has no connection, so the link counts as down for this long after the network has refused a packet. */
const DOWN_SECONDS = 1;

export type UdpLinkOptions = z.output<typeof options>;

export const udpLink: ControlLinkAdapter<UdpLinkOptions> = {
  options,
  async open({ to, byteOrder }, { reporter }) {
    const description = `UDP ${formatAddress(to)}`;
    const socket = createSocket(to.host.includes(":") ? "udp6" : "udp4");
    try {
      await once(socket.bind(0, isLoopback(to.host) ? to.host : undefined), "listening");
      socket.connect(to.port, to.host);
      await once(socket, "connect");
    } catch (error) {
      socket.close();
      throw new InputError(`Cannot send to ${description}: ${causeOf(error)}.`, { cause: error });
    }
    let lastFailure = -Infinity;
    const report = (error: Error | null): void => {
      if (!error) return;
      lastFailure = monotonicSeconds();
      reporter.fault("link", `Set-points do not reach ${description}: ${causeOf(error)}.`);
    };
    socket.on("error", report);
    return {
      description,
      isConnected: () => monotonicSeconds() - lastFailure > DOWN_SECONDS,
      send(setPoint) {
        if (socket.getSendQueueCount() > 0) return false;
        socket.send(encodeSetPoint(setPoint, byteOrder === "little"), report);
        return true;
      },
      async close() {
        await once(socket.close(), "close");
      },
    };
  },
};
