import { mkdir, readdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { errorCode } from "../../src/core/errors.ts";
import type { RunInfo } from "../../src/core/sink.ts";

const SEGMENT_NAME = /^segment-(\d+)\.mcap$/i;

export interface SegmentFile {
  /** From 1. */
  readonly number: number;
  readonly path: string;
}

export function segmentPath(folder: string, number: number): string {
  return join(folder, `segment-${String(number).padStart(6, "0")}.mcap`);
}

/** A folder's segments, in order; none if it is not a run. */
export async function listSegments(folder: string): Promise<SegmentFile[]> {
  const names = await readdir(folder).catch(() => []);
  return names
    .map((name) => ({ number: Number(SEGMENT_NAME.exec(name)?.[1]), path: join(folder, name) }))
    .filter(({ number }) => number > 0)
    .sort((a, b) => a.number - b.number);
}

/** Makes a new folder for the run, named by the time and the rig, with a copy of the rig to edit. */
export async function createRunFolder(parent: string, run: RunInfo): Promise<string> {
  const time = new Date().toISOString().replace(/\.\d+/, "").replaceAll(":", "");
  const label = run.name.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^(.{40}).*/u, "$1");
  const base = join(parent, `${time}_${label}${run.replayOf === undefined ? "" : "_replay"}`);
  await mkdir(parent, { recursive: true });
  for (let copy = 1; ; copy++) {
    const folder = copy === 1 ? base : `${base}_${copy}`;
    try {
      await mkdir(folder);
      await writeFile(join(folder, "rig.yaml"), run.rig);
      return folder;
    } catch (error) {
      if (errorCode(error) !== "EEXIST") throw error;
    }
  }
}
