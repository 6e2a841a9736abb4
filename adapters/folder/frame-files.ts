import { readdir } from "node:fs/promises";
import { causeOf, InputError } from "../../src/core/errors.ts";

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

export function noFilesOf(extensions = FRAME_EXTENSIONS): string {
  return `no files that end in ${extensions.map((extension) => `.${extension}`).join(", ")}`;
}
