import { SECRET_KEYS } from "../../core/secrets.ts";
import type { KeyPath, Mistake } from "./mistakes.ts";

const VARIABLE = /\$\{(\w+)\}/g;
const MAX_DEPTH = 16;

export type Environment = Readonly<Partial<Record<string, string>>>;

interface Variables {
  readonly environment: Environment;
  readonly withoutSecrets?: boolean;
}

/**
 * Fills in `${VARIABLES}` and leaves out keys that have no value. The recording keeps the rig as it
 * is written, so a secret must be a variable, and nothing that shapes a result may be one.
 */
export function expand(
  value: unknown,
  variables: Variables,
  mistakes: Mistake[],
  path: KeyPath = [],
): unknown {
  if (typeof value === "string")
    return expandText(
      value.normalize("NFC"),
      variables,
      (message) => mistakes.push({ path, message }),
      path,
    );
  if (typeof value !== "object" || value === null) return value;
  if (path.length > MAX_DEPTH) {
    mistakes.push({
      path: path.slice(0, 1),
      message: "It is nested too deeply, or contains itself.",
    });
    return undefined;
  }
  if (Array.isArray(value))
    return value.map((entry, index) => expand(entry, variables, mistakes, [...path, index]));

  // A source or operator with nothing under its name is a mistake to report, not a default.
  const keepsEmpty = path.length === 1 && (path[0] === "sources" || path[0] === "operators");
  const entries = Object.entries(value).filter(([, entry]) => entry !== null || keepsEmpty);
  return Object.fromEntries(
    entries.map(([key, entry]) => [
      key.normalize("NFC"),
      expand(entry, variables, mistakes, [...path, key]),
    ]),
  );
}

/** Whether all the variables in an output's options are set. */
export function canExpand(options: unknown, environment: Environment): boolean {
  const mistakes: Mistake[] = [];
  expand(options, { environment }, mistakes, ["outputs"]);
  return mistakes.length === 0;
}

function expandText(
  text: string,
  variables: Variables,
  complain: (message: string) => void,
  path: KeyPath,
): string {
  const isSecret = SECRET_KEYS.includes(String(path.at(-1)));
  if (isSecret && text.replace(VARIABLE, "") !== "") {
    complain(
      'The rig is recorded with every run, so it cannot hold a secret. Write "${NAME}", and set the environment variable NAME.',
    );
  }
  if (isSecret && variables.withoutSecrets) return "withheld";
  return text.replace(VARIABLE, (_, name: string) => {
    if (!["sources", "outputs", "workers", "control"].includes(String(path[0])))
      complain(
        "Variables belong under sources, outputs, workers and control only, so that a replay gives the same results anywhere.",
      );
    else if (typeof variables.environment[name] !== "string")
      complain(`The environment variable ${name} is not set.`);
    return variables.environment[name] ?? "";
  });
}
