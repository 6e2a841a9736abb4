import type { z } from "zod";
import { InputError } from "../../core/errors.ts";
import { OptionError } from "../../core/options.ts";
import { explainIssue } from "../../pipeline/rig/mistakes.ts";

// A flag that stands for an operator's option has that option's name, and is checked by its schema.

export type FlagNames = Partial<Record<string, string>>;

const SINGULARS: FlagNames = { masks: "mask", shifts: "shift", channels: "channel" };

export function optionsFromFlags<Options>(schema: z.ZodType<Options>, flags: object): Options {
  const { data, error } = schema.safeParse(flags, { error: explainIssue });
  if (error) throw new OptionError(error.issues[0].path.map(String), error.issues[0].message);
  return data;
}

/** Runs `work`, and names the flag in any complaint about an option. */
export function wordedAsFlags<Result>(work: () => Result, names: FlagNames = {}): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof OptionError)) throw error;
    const flags = error.path
      .slice(0, 1)
      .map(
        (key) =>
          `--${names[key] ?? SINGULARS[key] ?? String(key).replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}: `,
      );
    throw new InputError(flags.join("") + error.message, { cause: error });
  }
}
