import { createHash } from "node:crypto";
import {
  AnnotationQueryBuilder,
  type Dashboard,
  DashboardBuilder,
  DashboardCursorSync,
  DashboardLinkBuilder,
  DashboardLinkType,
  QueryVariableBuilder,
  TimePickerBuilder,
  VariableRefresh,
  VariableSort,
} from "@grafana/grafana-foundation-sdk/dashboard";
import { isSummarised, RUN } from "../../adapters/formats/influx/names.ts";
import { HEALTH, ownChannels, type StreamInfo } from "../../src/core/stream.ts";
import { fileLabel, quote } from "../../src/core/words.ts";
import { FLIGHT_PANELS } from "./flight-panels.ts";
import {
  type AnyPanel,
  channelPanel,
  healthPanels,
  type PanelsByProducer,
  type Schema,
} from "./panels.ts";
import { DATASOURCE, influxql, logLines, looksLikeVariable, RUN_NAMES } from "./queries.ts";
import { TURBINE_PANELS } from "./turbine-panels.ts";
import { VORTEX_PANELS } from "./vortex-panels.ts";
import { WAKE_PANELS } from "./wake-panels.ts";

export interface DashboardFile {
  readonly file: string;
  readonly dashboard: Dashboard;
}

/** A rig's dashboards: acquisition health, signals, the turbine, tip vortices, the wake and flight, as far as it has them. */
export function dashboardsFor(
  rigName: string,
  streams: readonly StreamInfo[],
  schema: Schema,
  warn: (message: string) => void,
): DashboardFile[] {
  const sampled = streams.filter((stream) => stream.kind === "block");
  const byProducer = (kinds: PanelsByProducer): AnyPanel[] =>
    Object.entries(kinds).flatMap(([producer, panelsOf]) =>
      streams
        .filter((stream) => stream.producer === producer)
        .flatMap((stream) => panelsOf(stream, schema)),
    );
  const pages: [string, string, AnyPanel[]][] = [
    [
      "signals",
      "Signals",
      sampled
        .filter(({ role }) => role !== "system")
        .flatMap((stream) => signalPanels(stream, streams, schema, warn)),
    ],
    ["turbine", "Turbine", byProducer(TURBINE_PANELS)],
    ["vortices", "Tip vortices", byProducer(VORTEX_PANELS)],
    ["wake", "Wake", byProducer(WAKE_PANELS)],
    ["flight", "Flight", byProducer(FLIGHT_PANELS)],
    [
      "health",
      "Acquisition health",
      sampled.filter(({ name }) => name === HEALTH).flatMap(healthPanels),
    ],
  ];
  const tag = `wakescope-${createHash("sha256").update(rigName).digest("hex").slice(0, 8)}`;
  const stem = fileLabel(rigName);
  return pages
    .filter(([, , panels]) => panels.length > 0)
    .map(([key, title, panels]) => ({
      file: `${stem}-${key}.json`,
      dashboard: assemble(`${rigName}: ${title}`, `${tag}-${key}`, tag, panels),
    }));
}

/** Of rolling statistics, only the means; and no channel that an operator only passes on. */
function signalPanels(
  stream: StreamInfo & { kind: "block" },
  streams: readonly StreamInfo[],
  schema: Schema,
  warn: (message: string) => void,
): AnyPanel[] {
  return ownChannels(stream, streams)
    .filter(({ name, role }) => !role && (stream.producer !== "rolling" || name.endsWith(".mean")))
    .flatMap((channel) => {
      if (!looksLikeVariable(channel.name))
        return channelPanel(stream, channel, isSummarised(stream, schema));
      warn(
        `${quote(channel.name)} of ${stream.name} gets no panel: Grafana would read a variable in its name.`,
      );
      return [];
    });
}

function assemble(title: string, uid: string, tag: string, panels: readonly AnyPanel[]): Dashboard {
  const newestRunFirst = new QueryVariableBuilder(RUN)
    .label("Run")
    .datasource(DATASOURCE)
    .query(RUN_NAMES)
    .refresh(VariableRefresh.OnTimeRangeChanged)
    .sort(VariableSort.AlphabeticalDesc);
  const dashboard = new DashboardBuilder(title)
    .uid(uid)
    .tags(["wakescope", tag])
    .time({ from: "now-1m", to: "now" })
    .refresh("2s")
    .timepicker(new TimePickerBuilder().refreshIntervals(["1s", "2s", "5s", "30s"]))
    .tooltip(DashboardCursorSync.Crosshair)
    .withVariable(newestRunFirst)
    .link(
      new DashboardLinkBuilder("This rig")
        .type(DashboardLinkType.Dashboards)
        .tags([tag])
        .includeVars(true)
        .keepTime(true),
    )
    .annotation(annotation("Markers", "marker", "purple"))
    .annotation(annotation("Alarms", "alarm", "red"));
  panels.forEach((panel, index) => dashboard.withPanel(panel.id(index + 1)));
  return dashboard.build();
}

function annotation(name: string, type: string, colour: string): AnnotationQueryBuilder {
  const target = influxql(logLines(type), {
    fromAnnotations: true,
    textColumn: "message",
    tagsColumn: "origin",
  });
  return new AnnotationQueryBuilder()
    .name(name)
    .datasource(DATASOURCE)
    .enable(true)
    .iconColor(colour)
    .target(target);
}
