import type { Block, Channel } from "../../../src/core/block.ts";
import type { RunEvent } from "../../../src/core/events.ts";
import type { Field } from "../../../src/core/field.ts";
import type { Item, StreamShape } from "../../../src/core/stream.ts";
import { decodeMessage, encodeMessage, type ProtoEntry, toDoubles } from "./protobuf.ts";

// Blocks and fields are Protocol Buffers, and events are JSON. docs/recording.md has the format.

/** A field's keys, in the order of their field numbers. Recordings depend on it: only append. */
export const FIELD_KEYS = [
  "time",
  "file",
  "x",
  "y",
  "u",
  "v",
  "w",
  "lengthUnit",
  "velocityUnit",
] as const;

export function encodeItem(item: Item): Uint8Array {
  switch (item.kind) {
    case "block":
      return encodeMessage([item.time, ...item.values].map((column, index) => [index + 1, column]));
    case "field": {
      const values = { ...item, time: Float64Array.of(item.time) };
      return encodeMessage(
        FIELD_KEYS.flatMap((key, index): ProtoEntry[] =>
          values[key] ? [[index + 1, values[key]]] : [],
        ),
      );
    }
    case "event":
      return new TextEncoder().encode(JSON.stringify({ ...item, kind: undefined }));
  }
}

export function decodeItem(shape: StreamShape, bytes: Uint8Array): Item {
  if (shape.kind === "block") return decodeBlock(shape.channels, bytes);
  return shape.kind === "field" ? decodeField(bytes) : decodeEvent(bytes);
}

function decodeBlock(channels: readonly Channel[], bytes: Uint8Array): Block {
  const payloads = decodeMessage(bytes);
  const columnBytes = payloads.get(1)?.length ?? 0;
  // One allocation for all columns: a block is small, and each allocation costs more than its copy.
  const store = new Uint8Array((channels.length + 1) * columnBytes);
  const columnAt = (index: number): Float64Array => {
    const payload = payloads.get(index + 1) ?? new Uint8Array();
    if (payload.length !== columnBytes || columnBytes % 8 !== 0)
      throw new Error("a block's columns differ in length");
    store.set(payload, index * columnBytes);
    return new Float64Array(store.buffer, index * columnBytes, columnBytes / 8);
  };
  return {
    kind: "block",
    time: columnAt(0),
    channels,
    values: channels.map((_, index) => columnAt(index + 1)),
  };
}

function decodeField(bytes: Uint8Array): Field {
  const payloads = decodeMessage(bytes);
  const payloadOf = (key: (typeof FIELD_KEYS)[number]): Uint8Array | undefined =>
    payloads.get(FIELD_KEYS.indexOf(key) + 1);
  const [time, x, y, u, v, w] = (["time", "x", "y", "u", "v", "w"] as const).map((key) =>
    toDoubles(payloadOf(key)),
  );
  const [file, lengthUnit, velocityUnit] = (["file", "lengthUnit", "velocityUnit"] as const).map(
    (key) => new TextDecoder().decode(payloadOf(key)),
  );
  if (u.length !== x.length * y.length || v.length !== u.length)
    throw new Error("a field's vectors do not fill its grid");
  return {
    kind: "field",
    time: time[0],
    file,
    x,
    y,
    u,
    v,
    ...(w.length > 0 && { w }),
    lengthUnit,
    velocityUnit,
  };
}

function decodeEvent(bytes: Uint8Array): RunEvent {
  return { ...(decodeJson(bytes) as RunEvent), kind: "event" };
}

/** JSON has no NaN, and writes null for it. */
export function decodeJson(bytes: Uint8Array): unknown {
  return JSON.parse(new TextDecoder().decode(bytes), (_, value: unknown) => value ?? NaN);
}
