import type { OperatorFunction } from "rxjs";
import type { Item } from "../../core/stream.ts";
import { Restarting } from "./restarting.ts";
import type { Stage, StageOutput } from "./stage.ts";

export function serialStage(operator: OperatorFunction<Item, Item>, output: StageOutput): Stage {
  const running = new Restarting(operator, output);
  return {
    push: (item) => running.next(item),
    tick: (tick) => output.emit(tick),
    hasRoom: () => true,
    finish: () => running.complete(),
  };
}
