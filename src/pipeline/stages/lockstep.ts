import type { OperatorFunction } from "rxjs";
import type { Item } from "../../core/stream.ts";
import type { Round } from "../../operators/definition.ts";
import { Restarting } from "./restarting.ts";
import type { Stage, StageOutput } from "./stage.ts";

/**
 * Hands an operator its inputs one tick at a time. How inputs interleave depends on the speed of
 * workers, but what each delivers between two ticks does not. So whatever the operator decides,
 * such as to stop waiting for a stream, it decides again in a replay.
 */
export function lockstepStage(
  operator: OperatorFunction<Round, Item>,
  inputs: number,
  output: StageOutput,
): Stage {
  const running = new Restarting(operator, output);
  // Per input, the items before each tick that another input has yet to reach, then those since.
  // Only a parallel stage falls behind, and it limits by how much.
  const queues = Array.from({ length: inputs }, (): Item[][] => [[]]);
  const nextRound = (time: number): void =>
    running.next({ time, items: queues.map((queue) => queue.shift() ?? []) });
  return {
    push: (item, input) => void queues[input].at(-1)?.push(item),
    tick(tick, input) {
      queues[input].push([]);
      if (queues.some((queue) => queue.length === 1)) return;
      nextRound(tick.time);
      output.emit(tick);
    },
    hasRoom: () => true,
    finish() {
      nextRound(Infinity);
      running.complete();
    },
  };
}
