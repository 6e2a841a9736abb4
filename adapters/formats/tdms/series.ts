import { countUpTo } from "../../../src/core/block.ts";
import { groupedBy } from "../../../src/core/groups.ts";
import { UNKNOWN_UNIT } from "../../../src/core/units.ts";
import { quote } from "../../../src/core/words.ts";
import type { Bytes } from "../binary/bytes.ts";
import { readNumbers } from "../binary/numbers.ts";
import { type Column, LeftOut, rasterOf, type SeriesFile } from "../series/raster.ts";
import { inSeconds, namedTime } from "../series/times.ts";
import { isPlainTimeName } from "../text/labels.ts";
import { readObjects, type TdmsObject, TIME_STAMPS } from "./objects.ts";

interface TdmsChannel extends Column {
  readonly group: string;
  readonly isTime: boolean;
  /** A waveform's first time and interval, in seconds. NaN for any other channel. */
  readonly start: number;
  readonly step: number;
}

const CHANNEL_PATH = /^(\/'((?:[^']|'')*)')\/'(.*)'$/s;
const MAX_COEFFICIENTS = 32;

/** A raster for each set of a group's channels that have the same length and timing. A channel's name is its path. */
export function tdmsSeries(bytes: Bytes, timeOption?: string): SeriesFile {
  const leftOut = new LeftOut();
  const notices = new Set<string>();
  const objects = readObjects(bytes, notices);
  const dates = [...objects.values()].map(({ properties }) =>
    Number(properties.get("wf_start_time")),
  );
  const epoch = dates.find((date) => date > 0) ?? 0;
  const channels = [...objects.values()].flatMap((object): TdmsChannel[] => {
    const { path, properties, length, index } = object;
    const parts = path.length < 2000 ? CHANNEL_PATH.exec(path) : null;
    if (!parts) return [];
    if (length === 0)
      return leftOut.add(path, (index?.type ? undefined : index?.reason) ?? "empty");
    const scale = [object, objects.get(parts[1]), objects.get("/")]
      .map((own) => own && scaleOf(own.properties))
      .find(Boolean);
    if (typeof scale === "string") return leftOut.add(path, `scaled as ${quote(scale)}`);
    const [began, offset, step] = ["wf_start_time", "wf_start_offset", "wf_increment"].map((key) =>
      Number(properties.get(key)),
    );
    const read = readerOf(bytes, object);
    return [
      {
        name: path,
        length,
        group: parts[2].replaceAll("''", "'"),
        unit: String(properties.get("unit_string") ?? "").trim() || UNKNOWN_UNIT,
        isTime: index?.type === TIME_STAMPS || isPlainTimeName(parts[3]),
        // A waveform with no date starts in 1904.
        start: (began > 0 ? began - epoch : 0) + (offset || 0),
        step: step > 0 ? step : NaN,
        read: (from, count) => (scale ? read(from, count).map(scale) : read(from, count)),
      },
    ];
  });
  const named = timeOption === undefined ? undefined : namedTime(channels, timeOption);
  const groups = groupedBy(channels, ({ group, length, start, step }) =>
    [length, start, step, group].join(),
  );
  const rasters = [...groups.values()].flatMap((own) => {
    const [{ group, start, step }] = own;
    const time = own.some(({ name }) => name === named?.name)
      ? named
      : own.find(({ isTime }) => isTime);
    const others = own.filter(({ name }) => name !== time?.name);
    if (time && others.length > 0) return rasterOf(group, inSeconds(time), others);
    const read = (from: number, count: number): Float64Array =>
      new Float64Array(count).map((_, row) => start + (from + row) * step);
    return { ...rasterOf(group, step > 0 ? { read } : undefined, own), epoch };
  });
  return leftOut.beside(rasters, notices);
}

function readerOf(bytes: Bytes, { extents }: TdmsObject): Column["read"] {
  const firsts = Float64Array.from(extents, ({ first }) => first);
  return (from, count) => {
    const values = new Float64Array(count);
    for (let index = countUpTo(firsts, from) - 1, done = 0; done < count; index++) {
      const extent = extents[index];
      const skipped = from + done - extent.first;
      const own = Math.min(count - done, extent.count - skipped);
      const offset = extent.offset + skipped * extent.stride;
      values.set(readNumbers(bytes, { ...extent, offset }, own), done);
      done += own;
    }
    return values;
  };
}

/** NI's chain of scales, from the last back to the raw values; or the name of one that is not applied. */
function scaleOf(
  properties: TdmsObject["properties"],
  number = Number(properties.get("NI_Number_Of_Scales") ?? 1) - 1,
): ((raw: number) => number) | string | undefined {
  const kind = properties.get(`NI_Scale[${number}]_Scale_Type`);
  if (kind === undefined || properties.get("NI_Scaling_Status") === "scaled") return undefined;
  const own = (key: string): number => Number(properties.get(`NI_Scale[${number}]_${kind}_${key}`));
  const terms =
    kind === "Linear"
      ? [own("Y_Intercept"), own("Slope")]
      : Array.from(
          { length: Math.min(MAX_COEFFICIENTS, own("Coefficients_Size") || 4) },
          (_, power) => own(`Coefficients[${power}]`),
        );
  if (terms.length === 0 || terms.some(Number.isNaN) || number > MAX_COEFFICIENTS)
    return String(kind);
  const source = own("Input_Source");
  const inner = source < number ? scaleOf(properties, source) : undefined;
  if (typeof inner === "string") return inner;
  return (raw) => {
    const input = inner ? inner(raw) : raw;
    return terms.reduceRight((sum, term) => sum * input + term);
  };
}
