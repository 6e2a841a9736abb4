import {
  ScaleDistribution,
  ScaleDistributionConfigBuilder,
} from "@grafana/grafana-foundation-sdk/common";
import { isSummarised } from "../../adapters/formats/influx/names.ts";
import type { Channel } from "../../src/core/block.ts";
import type { StreamInfo } from "../../src/core/stream.ts";
import {
  type AnyPanel,
  channelPanel,
  curve,
  grafanaUnit,
  panel,
  type PanelsByProducer,
  type Schema,
  table,
} from "./panels.ts";
import {
  aboutChannel,
  aggregates,
  latestEntries,
  literal,
  looksLikeVariable,
  overTime,
} from "./queries.ts";

export const TURBINE_PANELS: PanelsByProducer = {
  alarms: ({ name }) => [table(`${name}: now`, latestEntries(name, ["name", "state", "value"]))],
  performance: (stream, schema) =>
    overTimeOf(stream, schema, /Coefficient$|^tipSpeedRatio$|^axialInduction$/),
  control: (stream) => [
    together(stream, "pitch set-point", "deg", "mean", ["pitch", "mean", "amplitude"]),
    together(stream, "state (0 disarmed, 1 armed, 2 stopping) and case", "", "max", [
      "state",
      "case",
    ]),
  ],
  tracking: (stream, schema) =>
    overTimeOf(stream, schema, /^(gain|lag|rateSaturation|thrustAmplitude)$/),
  performanceMap: ({ name }) => [
    table(
      name,
      latestEntries(name, [
        "tipSpeedRatio",
        "pitch",
        "powerCoefficient",
        "thrustCoefficient",
        "seconds",
      ]),
    ),
  ],
  phaseAverage: (stream) => channelsOf(stream).flatMap((channel) => phasePanels(stream, channel)),
  spectrum: (stream) =>
    channelsOf(stream).flatMap((channel) => spectrumPanels(stream, channel, "Hz")),
  orderSpectrum: (stream) =>
    channelsOf(stream).flatMap((channel) => spectrumPanels(stream, channel, "order")),
  phase: (stream, schema) => overTimeOf(stream, schema, /^(rotor|pitch)Lock$|^triggerMiss$/),
};

function channelsOf({ summarises = [] }: StreamInfo): Channel[] {
  return summarises.filter(({ name }) => !looksLikeVariable(name));
}

function overTimeOf(stream: StreamInfo, schema: Schema, wanted: RegExp): AnyPanel[] {
  return (stream.kind === "block" ? stream.channels : [])
    .filter(({ name }) => wanted.test(name) && !looksLikeVariable(name))
    .map((channel) => channelPanel(stream, channel, isSummarised(stream, schema)));
}

function together(
  { name, rate }: StreamInfo,
  title: string,
  unit: string,
  aggregate: string,
  fields: readonly string[],
): AnyPanel {
  return panel(`${name}: ${title}`, unit, overTime(name, aggregates(aggregate, fields)), rate);
}

function phasePanels({ name, reads = {} }: StreamInfo, channel: Channel): AnyPanel[] {
  const title = `${name}: ${channel.name} by ${Object.values(reads).join(" and ")}`;
  const harmonics = ["order", "amplitude", "amplitudeInterval", "phase", "phaseInterval"];
  return [
    "secondBy" in reads
      ? table(
          title,
          latestEntries(name, ["angle", "secondAngle", "mean", "interval"], listOf(channel)),
        )
      : curve(title, "angle", latestEntries(name, ["angle", "mean"], listOf(channel)))
          .unit(grafanaUnit(channel.unit))
          .overrideByName("angle", [{ id: "unit", value: "degree" }]),
    table(
      `${name}: harmonics of ${channel.name}`,
      latestEntries(name, harmonics, listOf(channel, "harmonics")),
    ),
  ];
}

function spectrumPanels({ name }: StreamInfo, channel: Channel, axis: string): AnyPanel[] {
  return [
    curve(
      `${name}: ${channel.name}, density per ${axis}`,
      "at",
      latestEntries(name, ["at", "density"], listOf(channel)),
    )
      .scaleDistribution(new ScaleDistributionConfigBuilder().type(ScaleDistribution.Log).log(10))
      .overrideByName("at", [{ id: "custom.scaleDistribution", value: { type: "linear" } }])
      .span(18),
    table(
      `${name}: marks (${axis})`,
      latestEntries(name, ["name", "at"], listOf(channel, "marks")),
    ).span(6),
  ];
}

/** Selects one list of a channel's events. The first list has no tag. */
function listOf(channel: Channel, list = ""): string {
  return `${aboutChannel(channel.name)} AND "list" = ${literal(list)}`;
}
