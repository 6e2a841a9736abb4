import type { Field } from "../core/field.ts";
import type { Criterion, CriterionOptions } from "./criteria.ts";
import { findByExtremum } from "./extremum.ts";
import { type FindOptions, findVortices } from "./find.ts";
import type { Vortex } from "./vortex.ts";

export interface Method extends FindOptions, CriterionOptions {
  /** `fit`, or the criterion whose extremum is the centre. */
  readonly method: "fit" | Criterion;
}

export function findByMethod({ field, method }: { field: Field; method: Method }): Vortex[] {
  if (method.method === "fit") return findVortices(field, method);
  return findByExtremum(field, [{ ...method, criterion: method.method }]).filter(
    (vortex) => vortex !== undefined,
  );
}
