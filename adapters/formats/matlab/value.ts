import type { NumberArray } from "../binary/numbers.ts";

/** A MATLAB variable, of either version of the file. What is nested is read only when asked for. */
export type MatValue =
  | ({ readonly kind: "numbers" } & NumberArray)
  | { readonly kind: "text"; readonly text: string }
  | MatStruct
  | { readonly kind: "cell"; readonly count: number; get(index: number): MatValue }
  /** `what` is the reason for which it is left out. */
  | { readonly kind: "other"; readonly what: string };

export interface MatStruct {
  readonly kind: "struct";
  readonly count: number;
  readonly fields: readonly string[];
  get(field: string, index: number): MatValue;
}

export const OTHERS = {
  complex: { kind: "other", what: "complex numbers" },
  sparse: { kind: "other", what: "sparse matrices" },
  object: {
    kind: "other",
    what: "objects, such as timeseries, tables and strings (save their arrays instead)",
  },
  empty: { kind: "other", what: "empty" },
} as const;

/** Longer texts are cut. */
export const MAX_TEXT_LENGTH = 1000;
