import { access, constants, stat } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { z } from "zod";
import { causeOf, errorCode, InputError } from "../../src/core/errors.ts";
import type { SinkAdapter } from "../../src/core/sink.ts";
import { figure } from "../../src/core/words.ts";
import { freeBytes } from "./disk-watch.ts";
import { Recorder, type RecorderLimits } from "./recorder.ts";

const options = z
  .strictObject({
    folder: z.string().min(1).default("runs").describe("Each run gets a subfolder of this one."),
  })
  .describe("Records every stream of the run in a folder of MCAP files.");

/** `limits` are not a rig's to set. */
export type RecordingOptions = z.output<typeof options> & {
  readonly limits?: Partial<RecorderLimits>;
};

export const recordingSink: SinkAdapter<RecordingOptions> = {
  options,
  isOnByDefault: true,
  async open({ folder, limits }, { run, rigFolder, reporter }) {
    const parent = resolve(rigFolder, folder);
    return Recorder.create(parent, run, reporter, limits).catch(refuse(parent));
  },
  async probe({ folder }, rigFolder) {
    const parent = resolve(rigFolder, folder);
    const free = await writableSpace(parent).catch(refuse(parent));
    return `${parent} can be written to, with ${figure(free / 1e9, 3)} GB free`;
  },
};

function refuse(folder: string): (error: unknown) => never {
  return (error) => {
    throw new InputError(`Cannot record in ${folder}: ${causeOf(error)}.`, { cause: error });
  };
}

/** The free space in the folder or, if it is yet to be made, in the nearest one above it. */
async function writableSpace(folder: string): Promise<number> {
  try {
    if (!(await stat(folder)).isDirectory()) throw new Error("it is a file, not a folder");
  } catch (error) {
    if (errorCode(error) === "ENOENT" && dirname(folder) !== folder)
      return writableSpace(dirname(folder));
    throw error;
  }
  await access(folder, constants.W_OK);
  return freeBytes(folder);
}
