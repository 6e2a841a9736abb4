import type { Builder, Dataquery } from "@grafana/grafana-foundation-sdk/cog";
import { RUN, tagText } from "../../adapters/formats/influx/names.ts";

/** The uid is the one in provisioning/datasources/influxdb.yaml. */
export const DATASOURCE = { type: "influxdb", uid: "wakescope-influxdb" };

/** Grafana escapes the variable's value inside a regular expression. */
const OF_THE_RUN = `"${RUN}" =~ /^$${RUN}$/ AND $timeFilter`;

export const RUN_NAMES = `SHOW TAG VALUES FROM "${RUN}" WITH KEY = "${RUN}"`;

export function identifier(name: string): string {
  return `"${name.replace(/["\\]/g, "\\$&")}"`;
}

/** Grafana would take such text in a name for one of its variables, and has no way to escape it. */
export function looksLikeVariable(name: string): boolean {
  return /\$[\w{]|\[\[/.test(name);
}

/** `selections` are aggregates, such as `mean("pitch") AS "mean"`. */
export function overTime(
  measurement: string,
  selections: readonly string[],
  condition?: string,
): string {
  const where = [OF_THE_RUN, condition ?? []].flat().join(" AND ");
  return `SELECT ${selections.join(", ")} FROM ${identifier(measurement)} WHERE ${where} GROUP BY time($__interval) fill(null)`;
}

/** Each field under its own name. */
export function aggregates(aggregate: string, fields: readonly string[]): string[] {
  return fields.map((field) => `${aggregate}(${identifier(field)}) AS ${identifier(field)}`);
}

/** A row for each event, newest first, without the entries of its lists. */
export function latestEvents(measurement: string, fields: readonly string[]): string {
  return `SELECT ${fields.map(identifier).join(", ")} FROM ${identifier(measurement)} WHERE ${OF_THE_RUN} AND "rank" = '' ORDER BY time DESC LIMIT 200`;
}

export function literal(text: string): string {
  return `'${text.replace(/['\\]/g, "\\$&")}'`;
}

/** Selects the events about one channel. */
export function aboutChannel(name: string): string {
  return `"channel" = ${literal(tagText(name))}`;
}

/** A row for each entry of an event's list, with the latest value of each field. */
export function latestEntries(
  measurement: string,
  fields: readonly string[],
  condition?: string,
): string {
  const selections = aggregates("last", fields);
  const where = [OF_THE_RUN, `"rank" != ''`, condition ?? []].flat().join(" AND ");
  return `SELECT ${selections.join(", ")} FROM ${identifier(measurement)} WHERE ${where} GROUP BY "rank"`;
}

/** A row for each channel of a stream of events, over the entries of its lists. */
export function meansByChannel(
  measurement: string,
  fields: readonly string[],
  condition: string,
): string {
  return `SELECT ${aggregates("mean", fields).join(", ")} FROM ${identifier(measurement)} WHERE ${OF_THE_RUN} AND ${condition} GROUP BY "channel"`;
}

export function logLines(type: string): string {
  return `SELECT "message", "origin" FROM "events" WHERE ${OF_THE_RUN} AND "type" = '${type}' LIMIT 1000`;
}

/** A query in InfluxQL, for which the SDK has no builder of its own. */
export function influxql(
  query: string,
  settings: object = { resultFormat: "time_series", alias: "$col" },
): Builder<Dataquery> {
  const target = { refId: "A", datasource: DATASOURCE, rawQuery: true, query, ...settings };
  return { build: () => ({ ...target, _implementsDataqueryVariant: () => undefined }) };
}
