import { PanelBuilder as ScatterBuilder } from "@grafana/grafana-foundation-sdk/xychart";
import { type AnyPanel, AS_TABLE, panel, type PanelsByProducer, table } from "./panels.ts";
import { aggregates, DATASOURCE, influxql, latestEvents, overTime } from "./queries.ts";

export const FLIGHT_PANELS: PanelsByProducer = {
  legs: ({ name }) => [
    table(
      name,
      latestEvents(name, [
        "number",
        "inflow.speed",
        "wake.width",
        "wake.deficit",
        "circulation",
        "predicted",
        "advice",
      ]),
    ).span(24),
  ],
  encounters: ({ name, inputs: [wind] }) => [
    scatter(
      `${wind}: track from above, in metres from the turbine`,
      overTime(wind, aggregates("mean", ["x", "y"])),
    ),
    scatter(`${name}: vortices from above`, latestEvents(name, ["x", "y"])),
    panel(
      `${wind}: east, north and up`,
      "m/s",
      overTime(wind, aggregates("mean", ["u", "v", "w"])),
      100,
    ),
    table(
      name,
      latestEvents(name, [
        "circulation",
        "uncertainty.circulation",
        "coreRadius",
        "offset",
        "verdict",
        "reason",
      ]),
    ),
  ],
  probe: ({ name, rate }) => [
    scatter(
      `${name}: attack against sideslip`,
      overTime(name, aggregates("mean", ["sideslip", "attack"])),
    ),
    panel(
      `${name}: flags`,
      "",
      overTime(name, aggregates("max", ["saturated", "outOfRange"])),
      rate,
    ),
  ],
};

/** The query's second number against its first. */
function scatter(title: string, query: string): AnyPanel {
  return new ScatterBuilder()
    .title(title)
    .datasource(DATASOURCE)
    .interval("100ms")
    .span(12)
    .height(10)
    .withTarget(influxql(query, AS_TABLE));
}
