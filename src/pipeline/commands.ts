import type { Command } from "../core/command.ts";
import { InputError } from "../core/errors.ts";
import type { StreamInfo } from "../core/stream.ts";
import { namesOf, quote, suggest } from "../core/words.ts";

/** Throws unless the command's target, action and name are all known. */
export function checkCommand(
  { target, action, name }: Command,
  streams: readonly StreamInfo[],
): void {
  const targets = streams.filter(({ actions }) => actions);
  const actions = new Map(
    Object.entries(targets.find((stream) => stream.name === target)?.actions ?? {}),
  );
  const names = actions.get(action);
  const refuse = (what: string, word: string, choices: readonly string[]): InputError =>
    new InputError(`${quote(word)} is not ${what}. ${suggest(word, choices)}`);
  if (actions.size === 0) throw refuse("a part that takes commands", target, namesOf(targets));
  if (!names) throw refuse(`an action of ${target}`, action, [...actions.keys()]);
  if (name !== undefined && action !== "disarm" && !names.includes(name))
    throw refuse(`a name for ${action}`, name, names);
}

/** The command as a line of the log. */
export function describeCommand({ target, action, name, ...settings }: Command): string {
  const details = Object.entries<unknown>(settings).flatMap(([key, value]) =>
    typeof value === "string" || typeof value === "number" ? `${key} ${value}` : [],
  );
  return [`${target}: ${action}`, name ?? [], details.join(", ")].flat().join(" ").trimEnd();
}
