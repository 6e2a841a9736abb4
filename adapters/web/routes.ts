import type { IncomingMessage, RequestListener } from "node:http";
import { z } from "zod";
import { parseJson } from "../../src/core/json.ts";
import { refusalOf, urlOf } from "./access.ts";
import type { Asset } from "./assets.ts";
import type { Outcome } from "./commands.ts";
import { MAX_NOTE_LENGTH } from "./protocol.ts";

export interface Routes {
  readonly assets: ReadonlyMap<string, Asset>;
  readonly token: string | undefined;
  readonly status: () => object;
  readonly mark: (note: string) => void;
  readonly command: (body: unknown) => Outcome;
}

interface Reply extends Asset {
  readonly status: number;
}

const MAX_BODY_BYTES = 16_384;
const HEADERS = {
  "cache-control": "no-cache",
  "content-security-policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'",
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
};
const markerRequest = z.object({ note: z.string().max(MAX_NOTE_LENGTH).default("") });

export function requestListener(routes: Routes): RequestListener {
  return (request, response) => {
    answer(request, routes).then(
      ({ status, type, body }) =>
        response.writeHead(status, { ...HEADERS, "content-type": type }).end(body),
      () => response.destroy(),
    );
  };
}

async function answer(request: IncomingMessage, routes: Routes): Promise<Reply> {
  const { pathname } = urlOf(request);
  const asset = routes.assets.get(pathname);
  if (asset) return { ...asset, status: 200 };
  const refusal = refusalOf(request, routes.token);
  if (refusal) return json(refusal.status, { error: refusal.reason });

  switch (`${request.method} ${pathname}`) {
    case "GET /api/status":
      return json(200, routes.status());
    case "POST /api/markers":
      return withJson(request, (body) => addMarker(body, routes));
    case "POST /api/commands":
      return withJson(request, (body) => json(...routes.command(body)));
    default:
      return json(404, {
        error: "The routes are GET /api/status, POST /api/markers and POST /api/commands.",
      });
  }
}

/** No form on another site can send this content type without the browser asking first. */
async function withJson(
  request: IncomingMessage,
  handle: (body: unknown) => Reply,
): Promise<Reply> {
  if (!/^application\/json\b/i.test(request.headers["content-type"] ?? ""))
    return json(415, { error: "Send it as application/json." });
  return handle(await readJson(request));
}

function addMarker(body: unknown, { mark }: Routes): Reply {
  const marker = markerRequest.safeParse(body);
  if (!marker.success)
    return json(400, {
      error: `Send {"note": "…"}, with a note of at most ${MAX_NOTE_LENGTH} characters.`,
    });
  mark(marker.data.note);
  return json(201, marker.data);
}

/** Undefined if the body is not JSON or is too long. */
function readJson(request: IncomingMessage): Promise<unknown> {
  const body = new Promise<string>((resolve, reject) => {
    let text = "";
    request
      .setEncoding("utf8")
      .on("error", reject)
      .on("end", () => resolve(text));
    request.on("data", (chunk: string) => {
      if (text.length + chunk.length > MAX_BODY_BYTES) resolve("");
      else text += chunk;
    });
  });
  return body.then(parseJson, () => undefined);
}

function json(status: number, content: object): Reply {
  return { status, type: "application/json", body: JSON.stringify(content) };
}
