import { from, lastValueFrom, NEVER, toArray } from "rxjs";
import type { Block, Channel } from "../core/block.ts";
import { InputError } from "../core/errors.ts";
import { OptionError } from "../core/options.ts";
import type { Reporter } from "../core/reporter.ts";
import type { Item, StreamInfo } from "../core/stream.ts";
import { namedLike, quote, suggest } from "../core/words.ts";
import type { OperatorDefinition, RigFacts } from "../operators/definition.ts";
import { explainIssue } from "../pipeline/rig/mistakes.ts";

// For the commands that run a rig's operators on a file.

export interface Samples {
  readonly channels: readonly Channel[];
  readonly rate?: number;
  readonly blocks: readonly Block[];
}

export const NO_RIG: RigFacts = { rotor: {}, inflow: {}, readFile: refuse, loadModule: refuse };

function refuse(path: string): never {
  throw new InputError(`${path} cannot be read without a rig.`);
}

/** The one channel that a person means by a name. */
export function channelNamed<Named extends { name: string }>(
  channels: readonly Named[],
  name: string,
): Named {
  const alike = namedLike(channels, name);
  if (alike.length === 1) return alike[0];
  if (alike.length > 1)
    throw new InputError(
      `several channels are called ${quote(name)}. ${suggest(
        "",
        alike.map((own) => own.name),
      )}`,
    );
  throw new InputError(
    `it has no channel ${quote(name)}. ${suggest(
      name,
      channels.map((channel) => channel.name),
    )}`,
  );
}

/** Runs an operator of one input. `options` are as in a rig, and `warn` gets its alarms. */
export async function applyOperator(
  definition: OperatorDefinition,
  options: object,
  { channels, rate, blocks }: Samples,
  warn: (message: string) => void,
): Promise<Item[]> {
  const stream: StreamInfo = {
    kind: "block",
    channels,
    rate,
    name: "file",
    role: "source",
    producer: "file",
    inputs: [],
  };
  const { data, error } = definition.options.safeParse(
    { ...options, input: stream.name },
    { error: explainIssue },
  );
  if (error) throw new InputError(`${error.issues[0].path.join(".")}: ${error.issues[0].message}`);
  const ignore = (): void => undefined;
  const reporter: Reporter = {
    count: ignore,
    set: ignore,
    recover: ignore,
    log: ignore,
    fault: (_, message) => warn(message),
  };
  try {
    const plan = definition.plan(data, () => stream, NO_RIG);
    if (plan.mode === "lockstep") throw new Error("An operator of several inputs needs a rig");
    const operator = plan.create({
      reporter,
      commands: NEVER,
      offload: async (task, input) => task.run(input),
    });
    return await lastValueFrom(from(blocks).pipe(operator, toArray()));
  } catch (thrown) {
    throw thrown instanceof OptionError ? new InputError(thrown.message) : thrown;
  }
}
