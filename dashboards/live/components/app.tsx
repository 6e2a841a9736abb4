import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { stalenessOf } from "../model/condition.ts";
import type { Link } from "../model/link.ts";
import type { RunModel, Snapshot } from "../model/run-model.ts";
import { troublesOf } from "../model/troubles.ts";
import type { View, Zoom } from "../model/view.ts";
import { ControlBar } from "../turbine/control-bar.tsx";
import { AlarmPanel } from "../turbine/alarm-panel.tsx";
import { Banner } from "./banner.tsx";
import { Controls } from "./controls.tsx";
import { EventLog } from "./event-log.tsx";
import { Header } from "./header.tsx";
import { HealthStrip } from "./health-strip.tsx";
import { useRefresh } from "./hooks.ts";
import { viewsOf } from "./panel-view.tsx";
import { RunPanels, ViewTabs } from "./run-panels.tsx";
import { useTheme } from "./theme.tsx";

export function App({ link }: { readonly link: Link }): VNode {
  useRefresh(200);
  const [theme, themeButton] = useTheme();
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
      {...{ link, run, theme, themeButton }}
    />
  );
}

interface RunPageProps {
  readonly link: Link;
  readonly run: RunModel;
  readonly theme: string;
  readonly themeButton: VNode;
}

function RunPage({ link, run, theme, themeButton }: RunPageProps): VNode {
  const { name, streams } = run.hello;
  const [tab, setTab] = useState(viewsOf(streams).first);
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
        <ViewTabs streams={streams} tab={tab} onChoose={setTab} />
        <Controls
          {...{ view, span, themeButton }}
          onSpan={setSpan}
          onPause={() => setPaused(paused ? undefined : { snapshot: run.snapshot() })}
        />
      </Header>
      <ControlBar run={run} link={link} />
      <Banner texts={troublesOf(run, link)} />
      <HealthStrip run={run} isAlive={link.isAlive} />
      <RunPanels
        {...{ streams, tab, view, link, staleness }}
        above={<AlarmPanel run={run} link={link} />}
      >
        <EventLog log={run.log} mark={(note) => link.mark(note)} />
      </RunPanels>
    </div>
  );
}
