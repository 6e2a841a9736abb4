import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { figure } from "../../../src/core/words.ts";
import { useSize } from "../components/hooks.ts";
import { colourAt, cssGradient, SEQUENTIAL } from "../../figures/colour-maps.ts";
import { niceTicks } from "../../figures/ticks.ts";

export interface HeatAxis {
  readonly name: string;
  /** The cells' size. */
  readonly step: number;
  /** Follows each number on the axis. */
  readonly unit: string;
}

interface HeatMapProps {
  readonly label: string;
  readonly across: HeatAxis;
  readonly up: HeatAxis;
  /** `x` and `y` are a cell's centre. */
  readonly cells: readonly { readonly x: number; readonly y: number; readonly value: number }[];
  /** A place to ring, such as the present operating point. */
  readonly point?: { readonly x: number; readonly y: number };
}

const MARGIN = { left: 46, right: 12, top: 4, bottom: 20 };
const MIN_CELLS = 4;

export function HeatMap({ label, across, up, cells: all, point }: HeatMapProps): VNode {
  const element = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(element);
  const cells = all.filter(({ value }) => Number.isFinite(value));
  const ring = point && Number.isFinite(point.x + point.y) ? [point] : [];
  const values = cells.map(({ value }) => value);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const toX = scale(
    [...cells, ...ring].map(({ x }) => x),
    across.step,
    MARGIN.left,
    width - MARGIN.right,
  );
  const toY = scale(
    [...cells, ...ring].map(({ y }) => y),
    up.step,
    height - MARGIN.bottom,
    MARGIN.top,
  );
  return (
    <>
      <div class="chart">
        <div ref={element}>
          {width > 0 && cells.length + ring.length > 0 && (
            <svg class="heat" width={width} height={height} role="img" aria-label={label}>
              {niceTicks(toX.from, toX.to, width / 70).map((tick) => (
                <text key={tick} x={toX(tick)} y={height - 4} text-anchor="middle">
                  {figure(tick) + across.unit}
                </text>
              ))}
              {niceTicks(toY.from, toY.to, height / 22).map((tick) => (
                <g key={tick}>
                  <line x1={MARGIN.left} x2={width - MARGIN.right} y1={toY(tick)} y2={toY(tick)} />
                  <text x={MARGIN.left - 6} y={toY(tick) + 4} text-anchor="end">
                    {figure(tick) + up.unit}
                  </text>
                </g>
              ))}
              {cells.map(({ x, y, value }) => (
                <rect
                  key={`${x} ${y}`}
                  x={toX(x - across.step / 2)}
                  y={toY(y + up.step / 2)}
                  width={toX(x + across.step) - toX(x)}
                  height={toY(y) - toY(y + up.step)}
                  fill={`rgb(${colourAt(SEQUENTIAL, most > least ? (value - least) / (most - least) : 0.5).join(" ")})`}
                >
                  <title>{`${figure(value)} at ${figure(x)}${across.unit}, ${figure(y)}${up.unit}`}</title>
                </rect>
              ))}
              {ring.map(({ x, y }) => (
                <g key="now" class="ring" transform={`translate(${toX(x)} ${toY(y)})`}>
                  <circle class="halo" r={6} />
                  <circle r={6} />
                </g>
              ))}
            </svg>
          )}
        </div>
      </div>
      <p class="legend">
        <span>
          ↑ {up.name} → {across.name}
        </span>
        {cells.length > 0 && (
          <>
            {figure(least, 3)} <i style={{ background: cssGradient(SEQUENTIAL) }} />{" "}
            {figure(most, 3)}
          </>
        )}
      </p>
    </>
  );
}

/** Maps whole cells around the `values` to the pixels from `start` to `end`. */
function scale(
  values: readonly number[],
  step: number,
  start: number,
  end: number,
): ((value: number) => number) & { from: number; to: number } {
  const [first, last] = [
    Math.round(Math.min(...values) / step),
    Math.round(Math.max(...values) / step),
  ];
  const padding = 0.5 + Math.ceil(Math.max(0, MIN_CELLS - (last - first)) / 2);
  const [from, to] = [(first - padding) * step, (last + padding) * step];
  return Object.assign((value: number) => start + ((end - start) * (value - from)) / (to - from), {
    from,
    to,
  });
}
