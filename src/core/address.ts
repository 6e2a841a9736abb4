import type { z } from "zod";
import { causeOf, errorCode, InputError } from "./errors.ts";
import { parsedText } from "./options.ts";

export interface Address {
  readonly host: string;
  readonly port: number;
}

/** Reads `host:port` or `[IPv6]:port`. A port alone is on loopback. */
export function parseAddress(text: string): Address | undefined {
  const groups: Partial<Record<string, string>> | undefined =
    /^(?:(?:\[(?<ipv6>[\da-f:.]+)\]|(?<host>[\w.-]+)):)?(?<port>\d{1,5})$/i.exec(
      text.trim(),
    )?.groups;
  if (!groups || Number(groups.port) > 65535) return undefined;
  return { host: groups.ipv6 ?? groups.host ?? "127.0.0.1", port: Number(groups.port) };
}

export const address: z.ZodType<Address, string> = parsedText(
  parseAddress,
  "an address and port, such as 127.0.0.1:25000",
);

export function formatAddress({ host, port }: Address): string {
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1)$/i.test(host);
}

/** Says why `where` cannot be listened on, and what to do. `setting` is what moves it. */
export function listenError(
  error: unknown,
  protocol: string,
  where: Address,
  setting: string,
): InputError {
  const causes: Partial<Record<string, string>> = {
    EADDRINUSE: `the port is in use. Stop the program that has it (another Wakescope?), or choose another port with ${setting}`,
    EADDRNOTAVAIL: `this computer does not have that address. Give one of its own with ${setting}, not the other device's`,
    EACCES: `permission is denied. Choose a port above 1023 with ${setting}`,
  };
  const cause = causes[errorCode(error) ?? ""] ?? causeOf(error);
  return new InputError(`Cannot listen on ${protocol} ${formatAddress(where)}: ${cause}.`, {
    cause: error,
  });
}
