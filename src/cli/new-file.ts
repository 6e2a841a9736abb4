import { writeFile } from "node:fs/promises";
import { causeOf, errorCode, InputError } from "../core/errors.ts";

/** Never overwrites a file. */
export async function writeNewFile(
  path: string,
  content: string | Iterable<string>,
): Promise<void> {
  await writeFile(path, content, { flag: "wx" }).catch((error: unknown) => {
    const cause =
      errorCode(error) === "EEXIST"
        ? "it exists already. Remove it, or choose another name"
        : causeOf(error);
    throw new InputError(`Cannot write ${path}: ${cause}.`, { cause: error });
  });
}
