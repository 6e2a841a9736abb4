import { InputError } from "../../../src/core/errors.ts";
import { plural, quote, suggest } from "../../../src/core/words.ts";
import { joined } from "../points/columns.ts";
import type { Piece, Raster, SeriesFile } from "./raster.ts";
import type { Series } from "./series.ts";

const MAX_VALUES = 100e6;

/** The raster of that name, or the only one. */
export function rasterNamed({ rasters }: SeriesFile, name: string | undefined): Raster {
  const names = rasters.map((raster) => raster.name);
  const found =
    name === undefined || names[0] === ""
      ? rasters.length === 1 && rasters[0]
      : [name, `${name}/0`]
          .map((wanted) => rasters.find((own) => own.name.toLowerCase() === wanted.toLowerCase()))
          .find(Boolean);
  if (found) return found;
  throw new InputError(
    name === undefined
      ? `it has ${plural(names.length, "stream")} with times of their own. Choose one with the option "stream". ${suggest("", names)}`
      : `it has no stream ${quote(name)}. ${suggest(name, names)}`,
  );
}

/** Reads a raster into memory: all its channels, or these of them. */
export function wholeSeries(
  raster: Raster,
  notices: ReadonlySet<string>,
  channels = raster.channels,
): Series {
  const columns = channels.map((channel) => raster.channels.indexOf(channel));
  const pieces: Piece[] = [];
  let rows = 0;
  for (const { time, values } of raster.pieces()) {
    pieces.push({ time, values: columns.map((column) => values[column]) });
    rows += values[0].length;
    if (rows * (columns.length + 1) > MAX_VALUES)
      throw new InputError(
        `it has more than ${plural(MAX_VALUES, "value")}, which is more than is read at once. A rig's file source plays any length.`,
      );
  }
  if (rows === 0) throw new InputError("it holds no rows of numbers.");
  return {
    kind: "series",
    rows,
    time: pieces[0].time && joined(pieces.flatMap(({ time }) => time ?? [])),
    channels,
    values: columns.map((_, index) => joined(pieces.map(({ values }) => values[index]))),
    notices: [...notices],
  };
}

export function asSeriesFile({ channels, time, values, notices }: Series): SeriesFile {
  return {
    kind: "series",
    rasters: [{ name: "", channels, pieces: () => [{ time, values }] }],
    notices: new Set(notices),
  };
}
