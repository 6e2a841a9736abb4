import { escape } from "@influxdata/influxdb-client";
import { tagText } from "./names.ts";

// The parts of a line of InfluxDB's line protocol.

/** A string field holds at most 64 kB. */
const MAX_TEXT_LENGTH = 16_000;

export function safeKey(text: string): string {
  return escape.tag(tagText(text));
}

export function tagSet(tags: Record<string, unknown>): string {
  return Object.entries(tags)
    .map(([key, value]) =>
      typeof value === "string" && value !== "" ? `,${key}=${safeKey(value)}` : "",
    )
    .join("");
}

/** Numbers and text, with nested keys joined by dots. What is missing or not finite is left out. */
export function fieldSet(content: unknown, prefix = ""): string {
  if (typeof content !== "object" || content === null || Array.isArray(content)) return "";
  const fields = Object.entries(content).map(([key, value]: [string, unknown]) => {
    if (typeof value === "string")
      return `${safeKey(prefix + key)}=${escape.quoted(value.slice(0, MAX_TEXT_LENGTH))}`;
    if (typeof value === "number")
      return Number.isFinite(value) ? `${safeKey(prefix + key)}=${value}` : "";
    return fieldSet(value, `${prefix}${key}.`);
  });
  return fields.filter((field) => field !== "").join();
}
