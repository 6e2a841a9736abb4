/** A function that can run in a worker thread. Its input and output are copied between threads. */
export interface Task<Input, Output> {
  /** The built module that exports `run` under its own name, from the package's root. */
  readonly module: string;
  readonly run: (input: Input) => Output | Promise<Output>;
}

/** Runs a task off the main thread. */
export type Offload = <Input, Output>(task: Task<Input, Output>, input: Input) => Promise<Output>;
