import type { OperatorFunction } from "rxjs";
import type { Item } from "../../core/stream.ts";
import type { Round } from "../../operators/definition.ts";
import { Restarting } from "./restarting.ts";
import { Rounds } from "./rounds.ts";
import type { Stage, StageOutput } from "./stage.ts";

/** Hands an operator its inputs in rounds. */
export function lockstepStage(
  operator: OperatorFunction<Round, Item>,
  inputs: number,
  output: StageOutput,
): Stage {
  const running = new Restarting(operator, output);
  const rounds = new Rounds(inputs);
  return {
    push: (item, input) => rounds.push(item, input),
    tick(tick, input) {
      const round = rounds.tick(tick, input);
      if (!round) return;
      running.next(round);
      output.emit(tick);
    },
    hasRoom: () => true,
    finish() {
      running.next(rounds.last());
      running.complete();
    },
  };
}
