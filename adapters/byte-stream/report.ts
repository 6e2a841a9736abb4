import type { Reporter } from "../../src/core/reporter.ts";

/** `isListening` if only the device can make the connection anew. */
export function reportDown(reporter: Reporter, reason: string, isListening = false): void {
  const next = isListening
    ? "Waiting for the device to connect again"
    : "Trying again twice a second";
  reporter.fault("wire", `No connection: ${reason}. ${next}.`);
}

export function reportUp(reporter: Reporter): void {
  reporter.recover("wire", "The connection is back.");
}
