import type { LogEntry } from "../core/events.ts";
import type { Item, StreamInfo } from "../core/stream.ts";
import type { OperatorDefinition, RigFacts } from "../operators/definition.ts";
import { Graph } from "../pipeline/graph.ts";
import { Meter } from "../pipeline/meter.ts";
import type { PlannedOperator } from "../pipeline/plan.ts";
import { NO_RIG } from "./file-operators.ts";
import { type FlagNames, optionsFromFlags, wordedAsFlags } from "./flag-options.ts";

export interface FileRig extends Partial<Pick<RigFacts, "rotor" | "inflow">> {
  readonly sources: readonly StreamInfo[];
  /** By name, inputs first, with their options as a rig would write them. */
  readonly operators: Readonly<Record<string, readonly [OperatorDefinition, object]>>;
  /** Of the options whose flags are called otherwise. */
  readonly flagNames?: FlagNames;
}

/** Connects operators as a rig would, for a command that feeds them from files. `warn` gets their alarms. */
export function fileGraph(
  { sources, operators, rotor = {}, inflow = {}, flagNames }: FileRig,
  onResult: (item: Item, stream: string) => void,
  warn: (message: string, type: LogEntry["type"]) => void,
): Graph {
  const streams = new Map(sources.map((stream) => [stream.name, stream]));
  const facts = { ...NO_RIG, rotor, inflow };
  const planned = Object.entries(operators).map(
    ([name, [definition, options]]): PlannedOperator => {
      const inputs: string[] = [];
      function lookUp(input: string): StreamInfo {
        const stream = streams.get(input);
        if (!stream) throw new Error(`${name} comes before its input ${input}`);
        inputs.push(input);
        return stream;
      }
      const plan = wordedAsFlags(
        () => definition.plan(optionsFromFlags(definition.options, options), lookUp, facts),
        flagNames,
      );
      const stream: StreamInfo = { ...plan.output, name, role: "result", producer: name, inputs };
      streams.set(name, stream);
      return { stream, plan };
    },
  );
  return new Graph(planned, {
    meter: () =>
      new Meter({ startTime: 0n, now: () => 0 }, ({ message, type }) => warn(message, type)),
    offload: async (task, input) => task.run(input),
    concurrency: () => 1,
    onResult: ({ name }, item) => onResult(item, name),
  });
}
