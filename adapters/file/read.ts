import { readFileSync, type Stats, statSync } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { basename } from "node:path";
import { causeOf, inFile, InputError } from "../../src/core/errors.ts";
import type { Field } from "../../src/core/field.ts";
import { isTelemetryLog } from "../formats/mavlink/channels.ts";
import { type Frame, parseDataFile, type ReadOptions } from "../formats/registry.ts";
import type { Series } from "../formats/series/series.ts";
import { decodeExactText } from "../formats/text/decode.ts";

const MAX_DATA_MEGABYTES = 256;

/** Reads a whole file, after making sure that it is one and that it is within the limit. */
export async function readBytes(
  path: string,
  maxMegabytes = MAX_DATA_MEGABYTES,
): Promise<Uint8Array> {
  try {
    checkFile(await stat(path), maxMegabytes);
    return await readFile(path);
  } catch (error) {
    throw unreadable(path, error);
  }
}

/** The same for a small file of text, read before a run starts. */
export function readTextSync(path: string, maxMegabytes: number): string {
  try {
    checkFile(statSync(path), maxMegabytes);
    return decodeExactText(readFileSync(path));
  } catch (error) {
    throw unreadable(path, error);
  }
}

function checkFile(status: Stats, maxMegabytes: number): void {
  if (!status.isFile())
    throw new Error(status.isDirectory() ? "it is a folder" : "it is not a regular file");
  if (status.size > maxMegabytes * 1e6)
    throw new Error(
      `it has ${Math.ceil(status.size / 1e6)} MB, and the limit is ${maxMegabytes} MB`,
    );
}

function unreadable(path: string, error: unknown): InputError {
  return new InputError(`Cannot read ${path}: ${causeOf(error)}.`, { cause: error });
}

export async function readDataFile(path: string, options?: ReadOptions): Promise<Series | Frame> {
  const bytes = await readBytes(path);
  // MAVLink's dialects are large, and are loaded only for its logs.
  const log = isTelemetryLog(bytes) ? await import("../formats/mavlink/tlog.ts") : undefined;
  return inFile(
    path,
    () => log?.parseTelemetryLog(bytes) ?? parseDataFile(bytes, basename(path), options),
  );
}

/** Reads a file of time series: any of those in docs/formats.md. */
export async function readSeries(path: string, options?: ReadOptions): Promise<Series> {
  const content = await readDataFile(path, options);
  if (content.kind === "series") return content;
  throw new InputError(`${path}: it is a velocity field, not a time series.`);
}

/** Reads a PIV frame in any of the formats of docs/formats.md. */
export async function readField(path: string): Promise<Field> {
  const content = await readDataFile(path);
  return inFile(path, () => asFrame(content).field);
}

export function asFrame(content: Series | Frame): Frame {
  if (content.kind === "frame") return content;
  throw new InputError(
    "it is a table, but not of a velocity field: it has no grid of x, y, u and v. Name its columns so, with units in brackets.",
  );
}
