import type { OperatorDefinition } from "./definition.ts";
import { joinOperator } from "./join.ts";
import { rollingOperator } from "./rolling.ts";
import { vorticesOperator } from "./vortices.ts";

export const OPERATORS: Record<string, OperatorDefinition> = {
  rolling: rollingOperator,
  vortices: vorticesOperator,
  join: joinOperator,
};
