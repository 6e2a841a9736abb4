import { readdir, readFile } from "node:fs/promises";
import { extname, join, sep } from "node:path";
import { packageFile } from "../../src/core/package-files.ts";

export interface Asset {
  readonly type: string;
  readonly body: Uint8Array | string;
}

const TYPES = new Map([
  [".html", "text/html; charset=utf-8"],
  [".js", "text/javascript; charset=utf-8"],
  [".css", "text/css; charset=utf-8"],
  [".svg", "image/svg+xml"],
]);

/** The built page's files by URL path. They are served from memory, so no request names a file. */
export async function loadAssets(frontPage: string): Promise<Map<string, Asset>> {
  const folder = packageFile("dist/page");
  const assets = new Map<string, Asset>();
  for (const name of await readdir(folder, { recursive: true })) {
    const type = TYPES.get(extname(name));
    const path = name === frontPage ? "/" : `/${name.replaceAll(sep, "/")}`;
    if (type) assets.set(path, { type, body: await readFile(join(folder, name)) });
  }
  return assets;
}
