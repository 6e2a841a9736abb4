import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import { figure } from "../../../src/core/words.ts";
import { useSize } from "../components/hooks.ts";
import { axisStyle, themeColour } from "../components/theme.tsx";

/** uPlot declares this as a const enum, which has no value at run time. */
const LOGARITHMIC = 3 as unknown as uPlot.Scale.Distr;

type Values = readonly number[];

export interface PlotProps {
  readonly label: string;
  readonly theme: string;
  readonly x: Values;
  /** Follows each number on the axis. */
  readonly xUnit: string;
  readonly xSteps?: number[];
  readonly y: Values;
  /** A dashed line to compare it with. */
  readonly reference?: Values;
  /** How far a band reaches to each side of it. */
  readonly interval?: Values;
  readonly marks?: readonly { readonly name: string; readonly at: number }[];
  readonly isLogarithmic?: boolean;
}

/** A curve that is redrawn whole with each render. */
export function Plot(props: PlotProps): VNode {
  const element = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(element);
  const plot = useRef<uPlot | undefined>(undefined);
  const current = useRef(props);
  current.current = props;

  useEffect(() => {
    if (!element.current || width === 0) return undefined;
    const options = { width, height, ...optionsFor(element.current, () => current.current) };
    const created = (plot.current = new uPlot(options, dataOf(current.current), element.current));
    return () => {
      plot.current = undefined;
      created.destroy();
    };
  }, [width, height, props.theme]);
  useEffect(() => plot.current?.setData(dataOf(props)), [props.y]);
  return (
    <div class="chart">
      <div ref={element} role="img" aria-label={props.label} />
    </div>
  );
}

function dataOf({
  x,
  y,
  reference = [],
  interval = [],
  isLogarithmic,
}: PlotProps): uPlot.AlignedData {
  const line = (valueAt: (index: number) => number): (number | null)[] =>
    x.map((_, index) => (valueAt(index) > (isLogarithmic ? 0 : -Infinity) ? valueAt(index) : null));
  return [
    [...x],
    line((index) => y[index] + interval[index]),
    line((index) => y[index] - interval[index]),
    line((index) => reference[index]),
    line((index) => y[index]),
  ];
}

function optionsFor(
  parent: HTMLElement,
  props: () => PlotProps,
): Omit<uPlot.Options, "width" | "height"> {
  const { xUnit, xSteps, isLogarithmic } = props();
  const axis = axisStyle(parent);
  const points = { show: false };
  const edge = { stroke: "transparent", points };
  return {
    padding: [props().marks ? 18 : 8, 18, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { time: false }, y: isLogarithmic ? { distr: LOGARITHMIC } : {} },
    axes: [
      {
        ...axis,
        size: 24,
        space: 55,
        ...(xSteps && { incrs: xSteps }),
        values: (_, ticks) => ticks.map((tick) => figure(tick, 7) + xUnit),
      },
      {
        ...axis,
        size: 56,
        space: 22,
        ...(isLogarithmic && {
          splits: (_, __, least, most) => decades(least, most),
          filter: (_, ticks) => ticks,
        }),
        values: (_, ticks) =>
          ticks.map((tick) =>
            isLogarithmic ? tick.toExponential(0).replace("+", "") : figure(tick, 7),
          ),
      },
    ],
    series: [
      {},
      edge,
      edge,
      { stroke: themeColour("muted"), width: 2, dash: [6, 4], points },
      {
        stroke: themeColour("result"),
        width: isLogarithmic ? 1.5 : 2,
        points: { size: 4, fill: themeColour("result") },
      },
    ],
    bands: [{ series: [1, 2], fill: `${themeColour("result")}44` }],
    hooks: { drawAxes: [(plot) => drawMarks(plot, props().marks ?? [], axis.font ?? "")] },
  };
}

/** At most five powers of ten. */
function decades(least: number, most: number): number[] {
  const [low, high] = [Math.ceil(Math.log10(least) - 1e-9), Math.floor(Math.log10(most) + 1e-9)];
  const step = Math.max(1, Math.ceil((high - low) / 4));
  return Array.from(
    { length: Math.floor((high - low) / step) + 1 || 0 },
    (_, index) => 10 ** (high - index * step),
  ).reverse();
}

function drawMarks(plot: uPlot, marks: NonNullable<PlotProps["marks"]>, font: string): void {
  const { ctx, bbox } = plot;
  ctx.save();
  ctx.fillStyle = themeColour("marker");
  ctx.font = font.replace(/^\d+/, (size) => String(Number(size) * devicePixelRatio));
  ctx.textAlign = "left";
  ctx.textBaseline = "bottom";
  let free = bbox.left;
  for (const { name, at } of marks.toSorted((a, b) => a.at - b.at)) {
    const x = plot.valToPos(at, "x", true);
    if (x > bbox.left + bbox.width) continue;
    ctx.fillRect(x, bbox.top, devicePixelRatio, bbox.height);
    // A label gives way to the one before it.
    const { width } = ctx.measureText(`${name} `);
    const left = Math.max(free, x - width / 2);
    ctx.fillText(name, left, bbox.top - devicePixelRatio);
    free = left + width;
  }
  ctx.restore();
}
