import type { StreamInfo } from "../../src/core/stream.ts";
import { type AnyPanel, curve, panel, type PanelsByProducer, table } from "./panels.ts";
import { aggregates, latestEntries, overTime } from "./queries.ts";

/** The units are those of frames that state theirs. */
export const VORTEX_PANELS: PanelsByProducer = {
  vortices: framePanels,
  vortexStatistics: agePanels,
  meanFlow: meanPanels,
};

function framePanels({ name, rate }: StreamInfo): AnyPanel[] {
  const strongest = (title: string, unit: string, ...fields: string[]): AnyPanel =>
    panel(
      `${name}: ${title}`,
      unit,
      overTime(name, aggregates("mean", fields), `"rank" = '1'`),
      rate,
    ).description(
      "Of the strongest vortex in each frame. Frames that state no units keep their own, whatever the axis says.",
    );
  return [
    strongest("circulation", "m²/s", "circulation", "uncertainty.circulation"),
    strongest("core radius", "m", "coreRadius", "uncertainty.coreRadius"),
    strongest("centre", "m", "x", "y"),
    strongest("convection", "m/s", "convection.u", "convection.v"),
    strongest("residual of the fit", "m/s", "residual"),
    panel(`${name}: vortices per frame`, "", overTime(name, aggregates("mean", ["count"])), rate),
    strongest("peak swirl", "m/s", "peakSwirl", "uncertainty.peakSwirl"),
    strongest(
      "misfit of the core models",
      "",
      ...["lambOseen", "scully", "vatistas"].map((model) => `models.${model}.misfit`),
    ),
  ];
}

function agePanels({ name }: StreamInfo): AnyPanel[] {
  const byAge = (title: string, ...fields: string[]): AnyPanel =>
    curve(`${name}: ${title} by age`, "age", latestEntries(name, ["age", ...fields]))
      .unit("lengthm")
      .overrideByName("age", [{ id: "unit", value: "degree" }]);
  return [
    curve(`${name}: trajectory`, "x", latestEntries(name, ["x", "y"])).unit("lengthm"),
    byAge("core radius", "coreRadius"),
    byAge("jitter", "sdX", "sdY"),
    table(
      `${name}: by age`,
      latestEntries(name, [
        "age",
        "frames",
        "pairShare",
        "circulation",
        "coreRadius",
        "convectionU",
        "most.area",
      ]),
    ),
  ];
}

function meanPanels({ name }: StreamInfo): AnyPanel[] {
  const ofConvergence = `"type" = 'convergence'`;
  return [
    panel(
      `${name}: frames still needed, at the worst phase`,
      "",
      overTime(name, aggregates("max", ["remaining"]), ofConvergence),
    ),
    table(
      `${name}: by phase`,
      latestEntries(
        name,
        ["phase", "frames", "uncertainty", "remaining", "inducedDrag"],
        ofConvergence,
      ),
    ),
    table(
      `${name}: the wake's edge`,
      latestEntries(name, ["x", "edge", "thickness"], `"list" = 'profiles'`),
    ),
  ];
}
