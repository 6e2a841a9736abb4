import type { Span } from "./recording.ts";

export const VERDICTS = ["good", "doubtful", "bad"] as const;
export const MAX_REVIEW_LENGTH = 4000;

/** What a person says of a run afterwards. */
export interface Review {
  readonly verdict?: (typeof VERDICTS)[number];
  readonly note: string;
}

/** A marked stretch of a run: a case of the control's, which has a `number`, or from one marker to the next. */
export interface MarkedCase extends Span {
  readonly name: string;
  readonly number?: number;
}

/** A run at a glance. */
export interface RunCard {
  /** Its folder's name. */
  readonly id: string;
  readonly name: string;
  /** ISO 8601. */
  readonly startTime: string;
  readonly duration: number;
  readonly replayOf?: string;
  readonly sources: readonly string[];
  readonly cases: readonly MarkedCase[];
  /** What the recording itself speaks against the run, as sentences. */
  readonly doubts: readonly string[];
  /** The review's; or else `good` if there are no doubts. */
  readonly verdict: (typeof VERDICTS)[number];
  readonly review: Review;
}
