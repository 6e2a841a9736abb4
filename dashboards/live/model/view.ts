import type { LogEvent } from "../../../src/core/events.ts";
import type { Snapshot } from "./run-model.ts";

/** The stretch of time on the charts: `span` seconds that end `back` seconds before the latest. */
export interface Zoom {
  readonly span: number;
  readonly back: number;
}

/** What all charts have in common. */
export interface View {
  /** Charts call this for every frame that they draw. */
  readonly snapshot: () => Snapshot;
  readonly isPaused: boolean;
  readonly zoom: Zoom;
  readonly markers: readonly LogEvent[];
  readonly theme: string;
  readonly zoomTo: (zoom: Zoom) => void;
  readonly resetZoom: () => void;
}
