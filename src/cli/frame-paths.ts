import { stat } from "node:fs/promises";
import { join } from "node:path";
import { listFrames, NO_FRAMES } from "../../adapters/folder/frame-files.ts";
import { InputError } from "../core/errors.ts";
import { naturalOrder } from "../core/words.ts";

export async function isFolder(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined))?.isDirectory() ?? false;
}

/** A file by itself, or a folder's frames in natural order. */
export async function framePaths(path: string): Promise<string[]> {
  if (!(await isFolder(path))) return [path];
  const names = await listFrames(path);
  if (names.length === 0)
    throw new InputError(`The folder ${path} holds no frames: it has ${NO_FRAMES}.`);
  return names.sort(naturalOrder).map((name) => join(path, name));
}
