import { expect, test } from "vitest";
import { tagSet } from "../../../adapters/formats/influx/syntax.ts";
import { WAKE_PANELS } from "../../../dashboards/grafana/wake-panels.ts";
import { sourceStream } from "../../support/streams.ts";

test("a blade map's panel asks for a channel as its tag is written", () => {
  const channel = { name: "Model\\strain", unit: "" };
  const stream = { ...sourceStream("blade", { kind: "event" }), summarises: [channel] };
  const [panel] = WAKE_PANELS.bladeMap(stream, { everySample: false });
  expect(tagSet({ channel: channel.name })).toBe(",channel=Model_strain");
  expect(JSON.stringify(panel.build())).toContain("'Model_strain'");
});
