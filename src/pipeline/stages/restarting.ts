import { defer, type OperatorFunction, Subject } from "rxjs";
import type { Item } from "../../core/stream.ts";
import type { StageOutput } from "./stage.ts";

/** Feeds an operator that answers at once. If it throws, it starts afresh with the next input. */
export class Restarting<Input> {
  readonly #operator: OperatorFunction<Input, Item>;
  readonly #output: StageOutput;
  #input: Subject<Input> | undefined;

  constructor(operator: OperatorFunction<Input, Item>, output: StageOutput) {
    this.#operator = operator;
    this.#output = output;
    // At once, so that it hears a command that comes before its first input.
    this.#start();
  }

  next(value: Input): void {
    (this.#input ?? this.#start()).next(value);
  }

  complete(): void {
    this.#input?.complete();
  }

  #start(): Subject<Input> {
    const input = (this.#input = new Subject<Input>());
    defer(() => input.pipe(this.#operator)).subscribe({
      next: this.#output.emit,
      error: (error) => {
        this.#input = undefined;
        this.#output.fail(error);
      },
    });
    return input;
  }
}
