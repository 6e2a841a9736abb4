import { convergenceVerdict } from "../../../dashboards/figures/field-charts.ts";
import { figure, plural } from "../../core/words.ts";
import type { ConvergenceEvent, MeanFieldEvent } from "../../operators/mean-flow.ts";
import type { VortexStatisticsEvent } from "../../operators/vortex-statistics.ts";
import type { ComparedMethod } from "../../vortex/ensemble/comparison.ts";
import { formatTable } from "../terminal.ts";
import type { AnalysedFrame } from "./frame-task.ts";
import type { SeriesResults } from "./series.ts";

// What `wakescope vortices` prints for people.

function plusMinus(value: number, error: number, digits = 4): string {
  return Number.isNaN(error)
    ? figure(value, digits)
    : `${figure(value, digits)} ± ${figure(error, 2)}`;
}

function unitsOf({
  lengthUnit,
  velocityUnit,
}: Pick<AnalysedFrame, "lengthUnit" | "velocityUnit">): string {
  return `lengths [${lengthUnit}], velocities [${velocityUnit}]`;
}

export function describeFrame(frame: AnalysedFrame): string {
  const { file, vortices } = frame;
  if (vortices.length === 0)
    return `${file}: no vortex among ${plural(frame.valid, "valid vector")}`;
  const rows = vortices.map(
    ({ x, y, circulation, coreRadius, peakSwirl, convection, uncertainty, residual, model }) => [
      circulation > 0 ? "  counter-clockwise" : "  clockwise",
      figure(x),
      figure(y),
      plusMinus(circulation, uncertainty.circulation),
      plusMinus(coreRadius, uncertainty.coreRadius),
      figure(peakSwirl, 3),
      `${figure(convection.u, 3)}, ${figure(convection.v, 3)}`,
      figure(residual, 2),
      model ?? "–",
    ],
  );
  const table = formatTable(
    [
      [
        "  sense",
        "x",
        "y",
        "circulation",
        "core radius",
        "peak swirl",
        "convection",
        "residual",
        "model",
      ],
      ...rows,
    ],
    1,
  );
  return `${file}: ${plural(vortices.length, "vortex", "vortices")}; ${unitsOf(frame)}\n${table}`;
}

export function describeComparison(
  methods: readonly ComparedMethod[],
  frame: AnalysedFrame,
): string {
  const rows = methods.map(
    ({ method, frames, x, y, convectionU, convectionV, coreRadius, sd, jitterArea, meanField }) => [
      method,
      String(frames),
      plusMinus(x, sd.x),
      plusMinus(y, sd.y),
      figure(jitterArea / frame.area, 3),
      plusMinus(convectionU, sd.convectionU, 3),
      plusMinus(convectionV, sd.convectionV, 3),
      plusMinus(coreRadius, sd.coreRadius, 3),
      figure(meanField.coreRadius, 3),
    ],
  );
  const titles = [
    "method",
    "frames",
    "x",
    "y",
    "jitter [cells]",
    "convection u",
    "convection v",
    "core radius",
    "of the mean",
  ];
  return `Mean ± standard deviation over the frames; ${unitsOf(frame)}\n${formatTable([titles, ...rows], 1)}`;
}

export function describeSeries({ statistics, convergence, means }: SeriesResults): string {
  return [
    statistics ? describeAges(statistics) : [],
    describeMeans(means),
    convergence ? describeConvergence(convergence) : [],
  ]
    .flat()
    .join("\n\n");
}

const angleText = (angle: number): string => (Number.isNaN(angle) ? "–" : `${figure(angle)}°`);

function describeAges(event: VortexStatisticsEvent): string {
  const { frames, ages, growth, merger, scatter } = event;
  if (ages.length === 0) return `${plural(frames, "frame")}, and no tip vortex in any.`;
  const rows = ages.map(
    ({
      age,
      frames: count,
      pairShare,
      x,
      y,
      sdX,
      sdY,
      most,
      circulation,
      coreRadius,
      peakSwirl,
      convectionU,
      travel,
      sd,
    }) => [
      angleText(age) + (pairShare >= 0.5 ? " pair" : ""),
      String(count),
      plusMinus(x, sdX),
      plusMinus(y, sdY),
      figure(most.area, 2),
      plusMinus(circulation, sd.circulation, 3),
      plusMinus(coreRadius, sd.coreRadius, 3),
      figure(peakSwirl, 3),
      figure(convectionU, 3),
      figure(travel.u, 3),
    ],
  );
  const titles = [
    "age",
    "frames",
    "x",
    "y",
    "95 % area",
    "circulation",
    "core radius",
    "peak swirl",
    "convection",
    "by ages",
  ];
  const fits = (["alongX", "alongY"] as const).flatMap((axis) => {
    const fit = scatter?.[axis];
    return fit
      ? `${axis === "alongX" ? "x" : "y"} is best fitted as ${fit.best} (R² ${figure(fit[fit.best].r2, 3)})`
      : [];
  });
  return [
    `${plural(frames, "frame")}, mean ± standard deviation${Number.isNaN(ages[0].age) ? " of the strongest vortex" : ""}; ${unitsOf(event)}`,
    formatTable([titles, ...rows], 1),
    fits.length > 0 ? `The centre's ${fits.join(", and its ")}.` : [],
    merger
      ? `Pairs merge at an age of ${angleText(merger.age)}, at x = ${figure(merger.x, 3)}.`
      : [],
    growth
      ? `Core growth by Sant's model: δ = ${figure(growth.delta, 3)}, offset ${figure(1e3 * growth.offset, 3)} ms, R² ${figure(growth.r2, 2)}.`
      : [],
  ]
    .flat()
    .join("\n");
}

/** With many phases, the files have them. */
function describeMeans(means: readonly MeanFieldEvent[]): string[] {
  const [plain, centred] = (["phase", "centred"] as const).map((channel) => {
    const own = means.filter((mean) => mean.channel === channel);
    return own.length === 1 ? own[0].vortices.at(0)?.coreRadius : undefined;
  });
  if (plain === undefined || centred === undefined) return [];
  return [
    `The mean field's core radius is ${figure(plain, 3)}, and ${figure(centred, 3)} with each frame re-centred on its vortex.`,
  ];
}

function describeConvergence(event: ConvergenceEvent): string {
  const rows = event.phases.map(
    ({ phase, frames, uncertainty, tkeUncertainty, remaining, inducedDrag }) => [
      angleText(phase),
      String(frames),
      figure(100 * uncertainty, 2),
      figure(100 * tkeUncertainty, 2),
      figure(remaining),
      figure(inducedDrag, 3),
    ],
  );
  const { speed, windows } = event.phases[0];
  const titles = [
    "phase",
    windows > 1 ? `frames in each of ${windows} windows` : "frames",
    "mean ± %",
    "TKE ± %",
    "more needed",
    "induced drag [N]",
  ];
  return `${formatTable([titles, ...rows], 1)}\n${convergenceVerdict(event)} of a speed of ${figure(speed, 3)} (--inflow), at 98 % confidence.`;
}
