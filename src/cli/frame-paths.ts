import { stat } from "node:fs/promises";
import { join } from "node:path";
import { frameFilter, listFrames, noFilesOf } from "../../adapters/folder/frame-files.ts";
import { InputError } from "../core/errors.ts";
import { naturalOrder } from "../core/words.ts";

export async function isFolder(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined))?.isDirectory() ?? false;
}

/** A file by itself, or a folder's frames in natural order. */
export async function framePaths(path: string, extensions?: string[]): Promise<string[]> {
  if (!(await isFolder(path))) return [path];
  const names = await listFrames(path, frameFilter(undefined, extensions));
  if (names.length === 0)
    throw new InputError(`The folder ${path} holds no frames: it has ${noFilesOf(extensions)}.`);
  return names.sort(naturalOrder).map((name) => join(path, name));
}
