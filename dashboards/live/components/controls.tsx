import type { ComponentChildren, VNode } from "preact";
import type { View } from "../model/view.ts";

interface ControlsProps {
  readonly view: View;
  readonly span: number;
  readonly onSpan: (seconds: number) => void;
  readonly onPause: () => void;
  readonly themeButton: VNode;
  /** Controls that only some views have. */
  readonly children: ComponentChildren;
}

const SPANS = [1, 10, 60];

export function Controls({
  view,
  span,
  onSpan,
  onPause,
  themeButton,
  children,
}: ControlsProps): VNode {
  function choose(seconds: number): void {
    onSpan(seconds);
    view.resetZoom();
  }
  return (
    <div class="controls">
      {children}
      <div class="segmented" role="group" aria-label="Time shown">
        {SPANS.map((seconds) => (
          <button
            key={seconds}
            aria-pressed={seconds === span && view.zoom.span === span}
            onClick={() => choose(seconds)}
          >
            {seconds} s
          </button>
        ))}
      </div>
      <button
        class="pause"
        aria-pressed={view.isPaused}
        onClick={onPause}
        title="Holds the display. Recording goes on."
      >
        {view.isPaused ? "Resume" : "Pause"}
      </button>
      {themeButton}
    </div>
  );
}
