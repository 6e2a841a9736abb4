import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { causeOf, InputError } from "../../src/core/errors.ts";
import { naturalOrder } from "../../src/core/words.ts";

const FRAME_EXTENSIONS = ["dat", "vec", "v3d", "txt", "csv", "tec", "plt", "vc7", "nc", "raw"];
export const TRACK_EXTENSIONS = ["dat", "txt", "csv", "tec", "plt", "vtk", "vti"];

/** Makes a test for the names of frame files. In a pattern, `*` is any text and `?` any one letter. */
export function frameFilter(
  pattern?: string,
  extensions = FRAME_EXTENSIONS,
): (name: string) => boolean {
  const source =
    pattern
      ?.replace(/[.+^${}()|[\]\\]/g, "\\$&")
      .replace(/\*+/g, ".*")
      .replaceAll("?", ".") ?? `.*\\.(${extensions.join("|")})`;
  const wanted = new RegExp(`^${source}$`, "i");
  // Editors and copying tools keep their unfinished files under such names.
  return (name) => wanted.test(name) && !/^[.~]/.test(name);
}

/** The names of a folder's frame files, in no order. */
export async function listFrames(folder: string, isFrame = frameFilter()): Promise<string[]> {
  try {
    const entries = await readdir(folder, { withFileTypes: true });
    return entries
      .filter((entry) => !entry.isDirectory() && isFrame(entry.name))
      .map(({ name }) => name);
  } catch (error) {
    throw new InputError(`Cannot list the folder ${folder}: ${causeOf(error)}.`, { cause: error });
  }
}

function noFilesOf(extensions = FRAME_EXTENSIONS): string {
  return `no files that end in ${extensions.map((extension) => `.${extension}`).join(", ")}`;
}

export async function isFolder(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined))?.isDirectory() ?? false;
}

/** A file by itself, or a folder's frames in natural order. */
export async function framePaths(
  path: string,
  extensions?: string[],
  pattern?: string,
): Promise<string[]> {
  if (!(await isFolder(path))) return [path];
  const names = await listFrames(path, frameFilter(pattern, extensions));
  if (names.length === 0)
    throw new InputError(
      `The folder ${path} holds no frames: it has ${pattern === undefined ? noFilesOf(extensions) : `no file like ${pattern}`}.`,
    );
  return names.sort(naturalOrder).map((name) => join(path, name));
}
