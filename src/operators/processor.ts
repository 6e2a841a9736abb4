import { filter, NEVER, Observable, type OperatorFunction, pipe } from "rxjs";
import type { Block } from "../core/block.ts";
import type { Command } from "../core/command.ts";
import { type Item, rowsOf, type StreamShape } from "../core/stream.ts";
import type { OperatorContext, OperatorPlan } from "./definition.ts";

/** The state of an operator that answers at once. Each method returns what is then ready. */
export interface Processor<Input = Block, Output extends Item = Item> {
  push(input: Input): readonly Output[];
  command?(command: Command): readonly Output[];
  /** Called when the input ends. */
  finish?(): readonly Output[];
}

/** Runs a new processor for each subscription. Empty blocks are not passed on. */
export function processWith<Input, Output extends Item>(
  create: () => Processor<Input, Output>,
  commands: Observable<Command> = NEVER,
): OperatorFunction<Input, Output> {
  return (inputs) =>
    new Observable((subscriber) => {
      const processor = create();
      const answer = (work: () => readonly Output[] | undefined): void => {
        try {
          for (const output of work() ?? []) if (rowsOf(output) > 0) subscriber.next(output);
        } catch (error) {
          subscriber.error(error);
        }
      };
      subscriber.add(commands.subscribe((command) => answer(() => processor.command?.(command))));
      return inputs.subscribe({
        next: (input) => answer(() => processor.push(input)),
        error: (error: unknown) => subscriber.error(error),
        complete() {
          answer(() => processor.finish?.());
          subscriber.complete();
        },
      });
    });
}

/** The plan of an operator that processes one stream of samples. */
export function planProcessor(
  output: StreamShape,
  create: (context: OperatorContext) => Processor,
): OperatorPlan {
  return {
    mode: "serial",
    output,
    create: (context) =>
      pipe(
        filter((item) => item.kind === "block"),
        processWith(() => create(context), context.commands),
      ),
  };
}

/** Feeds each processor's blocks to the next. */
export function inSeries(processors: readonly Processor<Block, Block>[]): Processor<Block, Block> {
  const pass = (blocks: readonly Block[], isLast: boolean): readonly Block[] =>
    processors.reduce(
      (inputs, processor) => [
        ...inputs.flatMap((block) => (rowsOf(block) > 0 ? processor.push(block) : [])),
        ...((isLast ? processor.finish?.() : undefined) ?? []),
      ],
      blocks,
    );
  return { push: (block) => pass([block], false), finish: () => pass([], true) };
}
