import { execFileSync, spawnSync } from "node:child_process";
import { accessSync, constants, readFileSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import type { TestContext } from "vitest";

/** Skips the test, saying why, if something is absent. Under `.ci/run` it fails instead. */
export function need<Thing>(
  context: TestContext,
  thing: Thing | undefined | false,
  what: string,
): Thing {
  if (thing) return thing;
  if (process.env.WAKESCOPE_SKIP_NOTHING) throw new Error(`This test needs ${what}.`);
  console.warn(`Skipped "${context.task.name}": it needs ${what}.`);
  return context.skip(`needs ${what}`);
}

export function needReferenceData(context: TestContext) {
  const folder = need(
    context,
    process.env.WAKESCOPE_REFERENCE_DATA,
    "WAKESCOPE_REFERENCE_DATA to name the reference data",
  );
  const expected = JSON.parse(readFileSync(join(folder, "expected.json"), "utf8"));
  return { path: (name: string) => join(folder, name), expected };
}

export function needProgram(context: TestContext, ...names: string[]) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = names
    .flatMap((name) => folders.map((folder) => resolve(folder, name)))
    .find(isExecutable);
  return need(context, found, `${names[0]} on the PATH`);
}

function isExecutable(path: string) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** Runs Python with this module, as an independent reader, and returns what it prints as JSON. */
export function needPython(context: TestContext, module: string) {
  const python = need(
    context,
    ["python3", "/usr/bin/python3"].find(
      (path) => spawnSync(path, ["-c", `import ${module}`]).status === 0,
    ),
    `Python with ${module}`,
  );
  return (script: string, ...args: string[]) =>
    JSON.parse(
      execFileSync(python, ["-c", `import json, sys, ${module}\n${script}`, ...args], {
        encoding: "utf8",
      }),
    );
}
