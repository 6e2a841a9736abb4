import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { cardGroups, isShownFrame, sourcesOf } from "../model/cards.ts";
import { stalenessOf } from "../model/condition.ts";
import type { Link } from "../model/link.ts";
import type { RunModel, Snapshot } from "../model/run-model.ts";
import type { View, Zoom } from "../model/view.ts";
import { ControlBar } from "../turbine/control-bar.tsx";
import { AlarmPanel } from "../turbine/alarm-panel.tsx";
import { Banner } from "./banner.tsx";
import { Channels } from "./channels.tsx";
import { Controls } from "./controls.tsx";
import { EventLog } from "./event-log.tsx";
import { FramePanel } from "./frame-panel.tsx";
import { Header } from "./header.tsx";
import { HealthStrip } from "./health-strip.tsx";
import { useRefresh, useTheme } from "./hooks.ts";
import { PanelView, SIGNALS, viewsOf } from "./panel-view.tsx";

export function App({ link }: { readonly link: Link }): VNode {
  useRefresh(200);
  const [theme, toggleTheme] = useTheme();
  const { run } = link;
  if (!run)
    return (
      <p class="splash" role="status">
        {link.refusal ?? "Connecting to Wakescope…"}
      </p>
    );
  return (
    <RunPage
      key={`${run.hello.startTime} ${run.hello.replayOf}`}
      {...{ link, run, theme, toggleTheme }}
    />
  );
}

interface RunPageProps {
  readonly link: Link;
  readonly run: RunModel;
  readonly theme: string;
  readonly toggleTheme: () => void;
}

function RunPage({ link, run, theme, toggleTheme }: RunPageProps): VNode {
  const { name, streams } = run.hello;
  const groups = useMemo(() => cardGroups(streams), [streams]);
  const { titles, first } = viewsOf(streams);
  const [tab, setTab] = useState(first);
  const [span, setSpan] = useState(10);
  const [paused, setPaused] = useState<{ readonly snapshot: Snapshot; readonly zoom?: Zoom }>();
  useEffect(() => void (document.title = `${name} · Wakescope`), [name]);

  const view: View = {
    snapshot: () => paused?.snapshot ?? run.snapshot(),
    isPaused: paused !== undefined,
    zoom: paused?.zoom ?? { span, back: 0 },
    markers: run.log.filter(({ type }) => type === "marker"),
    theme,
    zoomTo: (zoom) => setPaused({ snapshot: view.snapshot(), zoom }),
    resetZoom: () => setPaused(paused && { snapshot: paused.snapshot }),
  };
  const snapshot = view.snapshot();
  const staleness = (sources: readonly string[]): string | undefined =>
    paused
      ? "paused"
      : stalenessOf(
          sources.map((source) => run.health[source]),
          link.isAlive,
        );

  return (
    <div class="page">
      <Header run={run} isAlive={link.isAlive}>
        {titles.length > 1 && (
          <nav class="segmented" aria-label="View">
            {titles.map((title) => (
              <button key={title} aria-pressed={title === tab} onClick={() => setTab(title)}>
                {title}
              </button>
            ))}
          </nav>
        )}
        <Controls
          {...{ view, span, toggleTheme }}
          onSpan={setSpan}
          onPause={() => setPaused(paused ? undefined : { snapshot: run.snapshot() })}
        />
      </Header>
      <ControlBar run={run} link={link} />
      <Banner run={run} link={link} />
      <HealthStrip run={run} isAlive={link.isAlive} />
      <main>
        {tab !== SIGNALS ? (
          <PanelView title={tab} {...{ streams, view, snapshot, staleness, link }} />
        ) : (
          <Channels {...{ groups, view, snapshot, staleness }} />
        )}
        <aside>
          <AlarmPanel run={run} link={link} />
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
          <EventLog log={run.log} mark={(note) => link.mark(note)} />
        </aside>
      </main>
    </div>
  );
}
