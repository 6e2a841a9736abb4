/** Something that a person asks of a part of the run: an operator, or the turbine's control. */
export interface Command {
  readonly target: string;
  readonly action: string;
  /** What the action is about: a channel, an alarm or a case. */
  readonly name?: string;
}

/** For each action that a part takes, the names that it can be about. */
export type Actions = Readonly<Record<string, readonly string[]>>;

/** A command that makes sense, but that must not be carried out now. */
export class Refusal extends Error {
  override readonly name = "Refusal";
}
