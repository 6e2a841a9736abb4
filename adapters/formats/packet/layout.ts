import { z } from "zod";
import { type Channel, MAX_CHANNELS } from "../../../src/core/block.ts";
import { displayName } from "../../../src/core/options.ts";
import { conversionFactor, UNKNOWN_UNIT } from "../../../src/core/units.ts";
import { quote } from "../../../src/core/words.ts";
import { SCALARS, type ScalarType } from "./scalars.ts";

/** The most that a UDP datagram holds. */
const MAX_PACKET_BYTES = 65_507;
const byteCount = z.int().min(0).max(MAX_PACKET_BYTES);

export const fieldOptions = z.strictObject({
  name: displayName.describe("The name of its channel."),
  type: z.enum(Object.keys(SCALARS) as ScalarType[]).describe("The type of number that is sent."),
  unit: z.string().optional().describe("Such as rpm or deg. Default: unknown; s for a clock."),
  offset: byteCount
    .optional()
    .describe(
      "Where its first value starts, in bytes from the packet's start. Default: after the field before it.",
    ),
  role: z
    .enum(["counter", "clock"])
    .optional()
    .describe("Takes the samples' time from this field."),
  step: z
    .number()
    .positive()
    .optional()
    .describe("How far a counter advances each time it is sent. Default: 1."),
  wrap: z
    .number()
    .positive()
    .optional()
    .describe("The period after which a counter or clock starts again. Default: its type's range."),
});

const packetOptions = z.strictObject({
  byteOrder: z
    .enum(["big", "little"])
    .default("big")
    .describe("The byte order of its numbers. A dSPACE box is big-endian."),
  header: z
    .array(fieldOptions)
    .max(MAX_CHANNELS / 8)
    .default([])
    .describe("Fields sent once per packet, before the samples."),
  fields: z
    .array(fieldOptions)
    .min(1)
    .max(MAX_CHANNELS / 2)
    .describe("Fields sent for every sample."),
  samples: byteCount.min(1).default(1).describe("Samples per packet."),
  order: z
    .enum(["bySample", "byField"])
    .default("bySample")
    .describe("With several samples: a b a b, or a a b b."),
  stride: byteCount
    .optional()
    .describe("Bytes from one sample to the next, if samples are padded."),
  size: byteCount.optional().describe("The packet's length in bytes, if it is padded at the end."),
});

type PacketOptions = z.output<typeof packetOptions>;
type FieldOptions = z.output<typeof fieldOptions>;

/** Sample `n` of the column starts at byte `offset + n * stride`. */
export interface PacketColumn {
  readonly channel: Channel;
  readonly type: ScalarType;
  readonly offset: number;
  readonly stride: number;
  /** How far a counter advances from one value to the next. */
  readonly step: number;
  /** The period of a counter or clock; Infinity if it never starts again. */
  readonly modulus: number;
}

export interface PacketLayout {
  readonly size: number;
  readonly samples: number;
  readonly littleEndian: boolean;
  readonly columns: readonly PacketColumn[];
}

type Complain = (path: (string | number)[], message: string) => void;

/** The `packet` key of a rig, checked and worked out to the byte. */
export const packetLayout = packetOptions.transform((options, context): PacketLayout => {
  const complain: Complain = (path, message) => context.addIssue({ code: "custom", path, message });
  const columns = placeColumns(options, complain);
  const end = Math.max(...columns.map((column) => endOf(column, options.samples)));
  const size =
    options.size ??
    Math.max(
      end,
      options.stride ? columns[options.header.length].offset + options.stride * options.samples : 0,
    );
  if (size < end) complain(["size"], `The fields take ${end} bytes, which is more than ${size}.`);
  else if (size > MAX_PACKET_BYTES)
    complain([], `The packet takes ${size} bytes; the limit is ${MAX_PACKET_BYTES}.`);
  else checkColumns(options, columns, complain);
  return { size, samples: options.samples, littleEndian: options.byteOrder === "little", columns };
});

function endOf(column: PacketColumn, samples: number): number {
  return column.offset + (samples - 1) * column.stride + SCALARS[column.type].bytes;
}

function placeColumns(options: PacketOptions, complain: Complain): PacketColumn[] {
  let next = 0;
  const place = (field: FieldOptions, values: number): PacketColumn => {
    const { name, unit, role, type, offset = next, step = 1 } = field;
    const { bytes, isInteger } = SCALARS[type];
    next = offset + bytes * values;
    const channel = {
      name,
      unit: unit ?? (role === "clock" ? "s" : UNKNOWN_UNIT),
      ...(role && { role }),
    };
    return {
      channel,
      type,
      offset,
      stride: 0,
      step,
      modulus: field.wrap ?? (isInteger ? 256 ** bytes : Infinity),
    };
  };
  const isByField = options.order === "byField";
  const header = options.header.map((field) => place(field, 1));
  const fields = options.fields.map((field) => place(field, isByField ? options.samples : 1));
  if (isByField && options.stride)
    complain(["stride"], "A stride applies only to the order bySample. Give the fields offsets.");

  const sampleBytes =
    Math.max(...fields.map((column) => endOf(column, 1))) -
    Math.min(...fields.map(({ offset }) => offset));
  if ((options.stride ?? sampleBytes) < sampleBytes)
    complain(["stride"], `A sample takes ${sampleBytes} bytes, which is more than the stride.`);
  const strideOf = ({ type }: PacketColumn): number =>
    isByField ? SCALARS[type].bytes : (options.stride ?? sampleBytes);
  return [...header, ...fields.map((column) => ({ ...column, stride: strideOf(column) }))];
}

function checkColumns(
  options: PacketOptions,
  columns: readonly PacketColumn[],
  complain: Complain,
): void {
  const owners: (string | undefined)[] = [];
  [...options.header, ...options.fields].forEach((field, index, fields) => {
    const column = columns[index];
    const isHeader = index < options.header.length;
    const refuse = (key: string, message: string): void =>
      complain(
        isHeader ? ["header", index, key] : ["fields", index - options.header.length, key],
        message,
      );

    const earlier = fields.slice(0, index);
    if (earlier.some(({ name }) => name === field.name))
      refuse("name", `Another field is already called ${quote(field.name)}.`);
    if (field.role && earlier.some(({ role }) => role))
      refuse("role", "Only one field can keep the time. Remove one role.");
    if (field.role && field.type === "boolean") refuse("type", "A boolean cannot keep the time.");
    if (field.step && field.role !== "counter")
      refuse("step", "Only a field with the role counter has a step.");
    if (field.wrap && !field.role) refuse("wrap", "Only a counter or a clock wraps.");
    if (field.role === "clock" && !conversionFactor(column.channel.unit, "s"))
      refuse("unit", "A clock's unit is s, ms, us or ns.");

    let overlapped: string | undefined;
    for (let sample = 0; sample < (isHeader ? 1 : options.samples) && !overlapped; sample++) {
      const start = column.offset + sample * column.stride;
      for (let byte = start; byte < start + SCALARS[field.type].bytes; byte++) {
        overlapped ??= owners[byte];
        owners[byte] = field.name;
      }
    }
    if (overlapped)
      refuse("offset", `The field overlaps ${quote(overlapped)}. Check the offsets and types.`);
  });
}
