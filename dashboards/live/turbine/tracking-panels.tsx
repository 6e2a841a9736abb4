import type { VNode } from "preact";
import { conversionFactor } from "../../../src/core/units.ts";
import { latest, recent, recentMean } from "../model/samples.ts";
import { Figures, Panel, type PanelProps } from "../components/panel.tsx";
import { Plot } from "./plot.tsx";

const SECONDS_SHOWN = 3;
const POINTS = 300;

export function Tracking(props: PanelProps): VNode {
  const { stream, snapshot, view } = props;
  const input = snapshot.samples.get(stream.inputs[0]);
  const cycles = snapshot.samples.get(stream.name);
  const names = ["pitch", "reference"].map((role) => stream.reads?.[role] ?? "");
  const columns = recent(input, names, SECONDS_SHOWN, POINTS);
  const [pitch, reference] = names.map((name, index) => {
    const unit = input?.channels.find((channel) => channel.name === name)?.unit;
    const toDegrees = conversionFactor(unit ?? "", "deg") ?? NaN;
    return columns[index].map((value) => value * toDegrees);
  });
  // Figures of a swing that is over would pass for present ones.
  const isSwinging = !Number.isNaN(recentMean(input, stream.reads?.phase ?? "", 1));
  const last = (channel: string): number | undefined =>
    isSwinging ? latest(cycles, channel) : undefined;
  const thrustUnit = cycles?.channels.find(({ name }) => name === "thrustAmplitude")?.unit;
  return (
    <Panel {...props} title="Pitch tracking" note="reference dashed">
      <Figures
        rows={[
          ["gain", last("gain")],
          ["lag", last("lag"), "°"],
          ["at rate limit", last("rateSaturation"), "%"],
          ["thrust ±", last("thrustAmplitude"), thrustUnit],
        ]}
      />
      <Plot
        label="The pitch and its reference against time"
        theme={view.theme}
        x={columns[names.length]}
        xUnit=" s"
        y={pitch}
        reference={reference}
      />
    </Panel>
  );
}

export function PhaseLock(props: PanelProps): VNode {
  const samples = props.snapshot.samples.get(props.stream.name);
  const has = (channel: string): boolean =>
    props.stream.kind === "block" && props.stream.channels.some(({ name }) => name === channel);
  const rows = (
    [
      ["rotorLock", "rotor lock", 100, "%"],
      ["rotorPhaseError", "phase error", 1, "°"],
      ["pitchLock", "pitch lock", 100, "%"],
      ["pitchFrequency", "pitch cycle", 1, "Hz"],
      ["triggerDelay", "trigger delay", 1e3, "ms"],
      ["triggerMiss", "last miss", 1, "°"],
    ] as const
  ).filter(([channel]) => has(channel));
  return (
    <Panel {...props} title="Phase lock" note={props.stream.name}>
      <Figures
        rows={rows.map(([channel, label, factor, unit]) => [
          label,
          (latest(samples, channel) ?? NaN) * factor,
          unit,
        ])}
      />
    </Panel>
  );
}
