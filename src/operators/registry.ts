import type { Field } from "../core/field.ts";
import type { Task } from "../core/task.ts";
import type { OperatorDefinition } from "./definition.ts";
import { joinOperator } from "./join.ts";
import { rollingOperator } from "./rolling.ts";
import { FIND_VORTICES, vorticesOperator } from "./vortices.ts";

export const OPERATORS: Record<string, OperatorDefinition> = {
  rolling: rollingOperator,
  vortices: vorticesOperator,
  join: joinOperator,
};

/** What `wakescope worker` can be asked to do. Each takes a field and gives JSON. */
export const FIELD_TASKS: readonly Task<Field, unknown>[] = [FIND_VORTICES];
