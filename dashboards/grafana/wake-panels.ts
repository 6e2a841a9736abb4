import type { StreamInfo } from "../../src/core/stream.ts";
import { type AnyPanel, curve, panel, type PanelsByProducer, table } from "./panels.ts";
import {
  aboutChannel,
  aggregates,
  latestEntries,
  looksLikeVariable,
  meansByChannel,
  overTime,
} from "./queries.ts";

export const WAKE_PANELS: PanelsByProducer = {
  wake: wakePanels,
  leapfrog: ({ name, rate }) => [
    panel(
      `${name}: diameters behind the rotor`,
      "",
      overTime(name, aggregates("mean", ["diameters"])),
      rate,
    ),
  ],
  bladeMap: bladePanels,
};

function wakePanels({ name }: StreamInfo): AnyPanel[] {
  const ofSections = `"type" = 'wake' AND "list" = ''`;
  const along = (title: string, ...fields: string[]): AnyPanel =>
    curve(`${name}: ${title}`, "x", latestEntries(name, ["x", ...fields], ofSections))
      .overrideByName("x", [{ id: "unit", value: "lengthm" }])
      .description("The latest figure at each distance.");
  return [
    along("available power", "availablePower", "coverage"),
    along("gain on the baseline", "gain", "gainInterval", "arrayGain"),
    along("deficit and turbulence", "deficit", "turbulenceIntensity", "asymmetry"),
    table(
      `${name}: by case, over all distances`,
      meansByChannel(name, ["availablePower", "gain", "arrayGain", "coverage"], ofSections),
    ),
  ];
}

function bladePanels({ name, summarises = [] }: StreamInfo): AnyPanel[] {
  return summarises
    .filter((channel) => !looksLikeVariable(channel.name))
    .map((channel) =>
      table(
        `${name}: ${channel.name}`,
        latestEntries(
          name,
          ["span", "mean", "amplitude", "greatestAt"],
          aboutChannel(channel.name),
        ),
      ),
    );
}
