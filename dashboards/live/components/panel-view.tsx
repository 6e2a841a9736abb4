import type { VNode } from "preact";
import type { StreamInfo } from "../../../src/core/stream.ts";
import { Encounters, Legs, ProbeAngles } from "../flight/panels.tsx";
import { sourcesOf } from "../model/cards.ts";
import { OperatingPoint, PerformanceMap } from "../turbine/performance-panels.tsx";
import { Summaries } from "../turbine/summary-panels.tsx";
import { PhaseLock, Tracking } from "../turbine/tracking-panels.tsx";
import { MeanFlow, SwirlProfile, VortexStatistics } from "../vortices/panels.tsx";
import { BladeMaps } from "../wake/blade-panels.tsx";
import { Leapfrog, Wake } from "../wake/panels.tsx";
import type { PanelProps } from "./panel.tsx";

/** Each view's panels by operator, in the order in which they are laid out. */
const VIEWS: Record<string, Record<string, (props: PanelProps) => VNode>> = {
  Wake: { wake: Wake, leapfrog: Leapfrog, bladeMap: BladeMaps },
  Turbine: {
    performance: OperatingPoint,
    tracking: Tracking,
    performanceMap: PerformanceMap,
    phaseAverage: Summaries,
    spectrum: Summaries,
    orderSpectrum: Summaries,
    phase: PhaseLock,
  },
  Vortices: { vortices: SwirlProfile, vortexStatistics: VortexStatistics, meanFlow: MeanFlow },
  Flight: { legs: Legs, encounters: Encounters, probe: ProbeAngles },
};

/** The view of every channel, which any rig has. */
export const SIGNALS = "Signals";

/** The views that a run has. It opens on the first that has more to show than a lone swirl profile. */
export function viewsOf(streams: readonly StreamInfo[]): { titles: string[]; first: string } {
  const using = (some: readonly StreamInfo[]): string[] =>
    Object.keys(VIEWS).filter((title) => some.some(({ producer }) => producer in VIEWS[title]));
  return {
    titles: [...using(streams), SIGNALS],
    first: using(streams.filter(({ producer }) => producer !== "vortices")).at(0) ?? SIGNALS,
  };
}

interface PanelViewProps extends Pick<PanelProps, "snapshot" | "view" | "link"> {
  readonly title: string;
  readonly streams: readonly StreamInfo[];
  readonly staleness: (sources: readonly string[]) => string | undefined;
}

export function PanelView({ title, streams, staleness, ...shared }: PanelViewProps): VNode {
  return (
    <section class="panels" aria-label={title} tabIndex={0}>
      {Object.entries(VIEWS[title]).flatMap(([operator, Panels]) =>
        streams
          .filter(({ producer }) => producer === operator)
          .map((stream) => (
            <Panels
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
