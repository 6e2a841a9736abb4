import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { isLoopback } from "../../src/core/address.ts";

export interface Refusal {
  readonly status: number;
  readonly reason: string;
}

export function urlOf(request: IncomingMessage): URL {
  return URL.parse(request.url ?? "", "http://server") ?? new URL("http://server/invalid");
}

/**
 * Why a request for the run's data is refused, if it is. Any site open in the user's browser can
 * send requests to loopback, directly or through a name of its own, so origin and host are checked.
 */
export function refusalOf(
  request: IncomingMessage,
  token: string | undefined,
): Refusal | undefined {
  const { host = "", origin, authorization } = request.headers;
  if (origin !== undefined && URL.parse(origin)?.host !== host.toLowerCase()) {
    return { status: 403, reason: "Requests from other sites are refused." };
  }
  if (token === undefined) {
    const isLocal = isLoopback(host.replace(/:\d+$/, "").replace(/^\[(.*)\]$/, "$1"));
    return isLocal
      ? undefined
      : { status: 403, reason: "Open the page as 127.0.0.1 or localhost." };
  }
  const offered =
    authorization?.replace(/^Bearer /i, "") ?? urlOf(request).searchParams.get("token") ?? "";
  if (timingSafeEqual(digest(offered), digest(token))) return undefined;
  return {
    status: 401,
    reason: "The token is missing or wrong. Add ?token=… to the page's address.",
  };
}

function digest(text: string): Buffer {
  return createHash("sha256").update(text).digest();
}
