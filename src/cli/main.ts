#!/usr/bin/env node
import { inspect } from "node:util";
import { CommanderError } from "commander";
import { causeOf, InputError } from "../core/errors.ts";
import { createProgram } from "./program.ts";
import { remark } from "./terminal.ts";

const EXIT = { success: 0, failure: 1, unusableInput: 2 };

// A closed terminal or pipe must not end a run.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);

const program = createProgram();
try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.success : EXIT.unusableInput;
  } else {
    const isUnusableInput = error instanceof InputError;
    remark(isUnusableInput ? error.message : `${causeOf(error)}.`);
    if (program.opts().verbose === true) remark(inspect(error));
    process.exitCode = isUnusableInput ? EXIT.unusableInput : EXIT.failure;
  }
}
