import type { ComponentChildren, VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { StreamInfo } from "../../../src/core/stream.ts";
import { cardGroups, isShownFrame, sourcesOf } from "../model/cards.ts";
import { Channels } from "./channels.tsx";
import { FramePanel } from "./frame-panel.tsx";
import { PanelView, SIGNALS, viewsOf } from "./panel-view.tsx";
import type { PanelProps } from "./panel.tsx";

interface ViewTabsProps {
  readonly streams: readonly StreamInfo[];
  readonly tab: string;
  readonly onChoose: (tab: string) => void;
}

export function ViewTabs({ streams, tab, onChoose }: ViewTabsProps): VNode | null {
  const { titles } = viewsOf(streams);
  if (titles.length < 2) return null;
  return (
    <nav class="segmented" aria-label="View">
      {titles.map((title) => (
        <button key={title} aria-pressed={title === tab} onClick={() => onChoose(title)}>
          {title}
        </button>
      ))}
    </nav>
  );
}

interface RunPanelsProps
  extends Pick<ViewTabsProps, "streams" | "tab">, Pick<PanelProps, "view" | "link"> {
  readonly staleness: (sources: readonly string[]) => string | undefined;
  /** What stands above the frames, and below them. */
  readonly above: ComponentChildren;
  readonly children: ComponentChildren;
}

/** A view of a run, live or recorded, and its frames beside it. */
export function RunPanels({
  streams,
  tab,
  view,
  link,
  staleness,
  above,
  children,
}: RunPanelsProps): VNode {
  const groups = useMemo(() => cardGroups(streams), [streams]);
  const snapshot = view.snapshot();
  return (
    <main>
      {tab !== SIGNALS ? (
        <PanelView title={tab} {...{ streams, view, snapshot, staleness, link }} />
      ) : (
        <Channels {...{ groups, view, snapshot, staleness }} />
      )}
      <aside>
        {above}
        {streams
          .filter((stream) => isShownFrame(stream, streams))
          .map((stream) => (
            <FramePanel
              key={stream.name}
              name={stream.name}
              frame={snapshot.frames.get(stream.name)}
              staleness={staleness(sourcesOf(stream, streams))}
            />
          ))}
        {children}
      </aside>
    </main>
  );
}
