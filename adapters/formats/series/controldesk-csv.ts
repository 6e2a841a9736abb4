import { InputError } from "../../../src/core/errors.ts";
import type { Bytes } from "../binary/bytes.ts";
import { filledWidth, type Separator, splitCells } from "../text/cells.ts";
import { parseUnit } from "../text/labels.ts";
import type { ReadOptions } from "./delimited.ts";
import { checkedChannels, LeftOut, type Raster, type SeriesFile } from "./raster.ts";
import { type StatedLayout, tablesIn } from "./text-tables.ts";

export const CONTROLDESK_NAMES = /^"?trace_names"?([,;\t])/im;

/** Every channel may be called `In1`, so its path is part of its name. */
export function controlDeskName(path: string, name: string): string {
  return [path, name].filter(Boolean).join("/").replaceAll('"', "");
}

/**
 * ControlDesk's export has labelled rows above the numbers. A column without a name holds the
 * times of those after it, and a raster with fewer samples than another ends in empty cells.
 */
export function controlDeskCsv(bytes: Bytes, head: string, options: ReadOptions): SeriesFile {
  const separator = (CONTROLDESK_NAMES.exec(head)?.[1] ?? ",") as Separator;
  const lines = head.split("\n");
  const lineOf = (label: string): number =>
    lines.findIndex((line) => splitCells(line, separator)[0].toLowerCase() === label);
  const [names, units, paths, rasters] = ["trace_names", "trace_units", "path", "raster"].map(
    (label) => splitCells(lines[lineOf(label)] ?? "", separator),
  );
  const first = lineOf("trace_values");
  if (first < 0) throw new InputError("it is a ControlDesk export without the row trace_values.");
  const channels = names.slice(0, filledWidth(names)).map((name, index) => ({
    name: controlDeskName(paths.at(index) ?? "", name) || "time",
    unit: parseUnit(units.at(index) ?? ""),
  }));
  const layout: StatedLayout = {
    separator,
    channels,
    width: 1,
    indent: 1,
    isText: channels.map(() => false),
    lines: first,
    label: lines[first].indexOf(separator),
  };
  const times = [...channels.keys()].filter((index) => index === 1 || (index > 1 && !names[index]));

  function rasterFrom(time: number, order: number): Raster | [] {
    const end = times.at(order + 1) ?? channels.length;
    if (end === time + 1) return [];
    return {
      name: rasters.slice(time, end).find(Boolean) ?? `raster ${order + 1}`,
      channels: checkedChannels(channels.slice(time + 1, end)),
      *pieces() {
        for (const { columns } of tablesIn(bytes, options, layout)) {
          const own = columns
            .slice(time, end)
            .flatMap((column) => ("numbers" in column ? column.numbers : []));
          const isFilled = (_: number, row: number): boolean => !Number.isNaN(own[0][row]);
          const [seconds, ...values] = own[0].includes(NaN)
            ? own.map((column) => column.filter(isFilled))
            : own;
          if (seconds.length > 0) yield { time: seconds, values };
        }
      },
    };
  }
  return new LeftOut().beside(times.flatMap(rasterFrom));
}
