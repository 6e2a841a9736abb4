import type { VNode } from "preact";
import type { StreamInfo } from "../../../src/core/stream.ts";
import { sourcesOf } from "../model/cards.ts";
import type { PanelProps } from "./panel.tsx";
import { OperatingPoint, PerformanceMap } from "./performance-panels.tsx";
import { Summaries } from "./summary-panels.tsx";
import { PhaseLock, Tracking } from "./tracking-panels.tsx";

/** By operator, in the order in which they are laid out. */
const PANELS: Record<string, (props: PanelProps) => VNode> = {
  performance: OperatingPoint,
  tracking: Tracking,
  performanceMap: PerformanceMap,
  phaseAverage: Summaries,
  spectrum: Summaries,
  orderSpectrum: Summaries,
  phase: PhaseLock,
};

interface TurbineViewProps extends Pick<PanelProps, "snapshot" | "view" | "link"> {
  readonly streams: readonly StreamInfo[];
  readonly staleness: (sources: readonly string[]) => string | undefined;
}

export function hasTurbineView(streams: readonly StreamInfo[]): boolean {
  return streams.some(({ producer }) => producer in PANELS);
}

export function TurbineView({ streams, staleness, ...shared }: TurbineViewProps): VNode {
  return (
    <section class="turbine" aria-label="Turbine">
      {Object.entries(PANELS).flatMap(([operator, View]) =>
        streams
          .filter(({ producer }) => producer === operator)
          .map((stream) => (
            <View
              key={stream.name}
              {...shared}
              stream={stream}
              stale={staleness(sourcesOf(stream, streams))}
            />
          )),
      )}
    </section>
  );
}
