import type { VNode } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { type Chart, type Palette, PRINT_PALETTE } from "../../figures/chart.ts";
import { drawChart } from "../../figures/draw.ts";
import { useSize } from "./hooks.ts";
import { type PanelBoxProps, Panel } from "./panel.tsx";

interface ChartPanelProps extends Omit<PanelBoxProps, "title" | "children"> {
  /** Keep it the same object for as long as it shows the same. */
  readonly chart: Chart | undefined;
  /** Its title and its text while there is no chart. */
  readonly title?: string;
  readonly waiting?: string;
}

const THEME = Object.fromEntries(
  Object.keys(PRINT_PALETTE).map((name) => [name, `var(--${name})`]),
) as Palette;

/** One of the figures that the commands also write. */
export function ChartPanel({ chart, title = "", waiting, ...props }: ChartPanelProps): VNode {
  return (
    <Panel {...props} title={chart?.title ?? title} note={props.stream.name}>
      {chart ? <Drawing chart={chart} /> : <p class="empty">{waiting}</p>}
      {chart?.note && <p class="detail">{chart.note}</p>}
    </Panel>
  );
}

function Drawing({ chart }: { readonly chart: Chart }): VNode {
  const element = useRef<HTMLDivElement>(null);
  const size = useSize(element);
  const svg = useMemo(() => (size.width > 0 ? drawChart(chart, size, THEME) : ""), [chart, size]);
  // drawChart escapes every text.
  return (
    <div class="chart">
      <div ref={element} dangerouslySetInnerHTML={{ __html: svg }} />
    </div>
  );
}
