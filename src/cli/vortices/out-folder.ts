import { appendFile } from "node:fs/promises";
import { join, parse } from "node:path";
import type { Chart } from "../../../dashboards/figures/chart.ts";
import { chartFile } from "../../../dashboards/figures/draw.ts";
import {
  convergenceChart,
  edgeChart,
  frameChart,
  meanFieldChart,
} from "../../../dashboards/figures/field-charts.ts";
import type { Units } from "../../../dashboards/figures/units.ts";
import {
  growthChart,
  jitterChart,
  swirlChart,
  trajectoryChart,
} from "../../../dashboards/figures/vortex-charts.ts";
import { fileLabel } from "../../core/words.ts";
import type { MeanFieldEvent } from "../../operators/mean-flow.ts";
import type { VortexTracksEvent } from "../../operators/vortex-tracks.ts";
import type { ComparedMethod } from "../../vortex/ensemble/comparison.ts";
import { validated } from "../../vortex/prepare.ts";
import { makeEmptyFolder, writeNewFile } from "../new-file.ts";
import type { AnalysedFrame } from "./frame-task.ts";
import type { SeriesResults } from "./series.ts";
import {
  headerOf,
  lineOf,
  meanFieldLines,
  profileRecords,
  tableOf,
  vortexRecords,
} from "./tables.ts";

/** What `wakescope vortices --out` writes. docs/vortices.md lists the files. */
export class OutFolder {
  readonly #path: string;
  readonly #pictures: number;
  #frames = 0;
  #hasHeader = false;

  private constructor(path: string, pictures: number) {
    this.#path = path;
    this.#pictures = pictures;
  }

  static async create(path: string, pictures = 10): Promise<OutFolder> {
    await makeEmptyFolder(path, ["frames", "means"]);
    return new OutFolder(path, pictures);
  }

  async addFrame(frame: AnalysedFrame, tracks: VortexTracksEvent): Promise<void> {
    const records = vortexRecords(frame.vortices, tracks);
    const header = this.#hasHeader
      ? []
      : records.slice(0, 1).map((record) => headerOf(record, frame));
    this.#hasHeader ||= records.length > 0;
    await appendFile(
      join(this.#path, "vortices.csv"),
      [...header, ...records.map(lineOf)].join(""),
    );
    if (++this.#frames > this.#pictures || !frame.field) return;
    const stem = `frames/${this.#frames}-${fileLabel(parse(frame.file).name)}`;
    await this.#draw(stem, frameChart(validated(frame.field), frame.vortices));
    for (const vortex of frame.vortices.slice(0, 1))
      await this.#draw(`${stem}-swirl`, swirlChart(vortex, frame));
  }

  async finish(
    { statistics, convergence, means }: SeriesResults,
    comparison: readonly ComparedMethod[],
    summary: object,
  ): Promise<void> {
    if (!statistics || !convergence) return;
    await this.#write("summary.json", `${JSON.stringify(summary, null, 2)}\n`);
    await this.#table("ages", statistics.ages, statistics);
    await this.#table("convergence", convergence.phases, statistics);
    await this.#table("comparison", comparison, statistics);
    await this.#draw("jitter", jitterChart(statistics));
    await this.#draw("trajectory", trajectoryChart(statistics));
    await this.#draw("core-growth", growthChart(statistics));
    await this.#draw("convergence", convergenceChart(convergence));
    for (const mean of means) await this.#addMean(mean);
  }

  async #addMean(mean: MeanFieldEvent): Promise<void> {
    const angle = Number.isNaN(mean.angle)
      ? ""
      : `-${Math.round(mean.angle).toString().padStart(3, "0")}`;
    const stem = `means/${mean.channel}${angle}`;
    await this.#write(`${stem}.csv`, meanFieldLines(mean));
    for (const quantity of ["vorticity", "tke"] as const)
      await this.#draw(`${stem}-${quantity}`, meanFieldChart(mean, quantity));
    if (mean.channel !== "overall") return;
    await this.#draw(`${stem}-u`, meanFieldChart(mean, "u"));
    await this.#table("edge-profiles", profileRecords(mean), mean);
    for (const quantity of ["u", "tke"] as const)
      await this.#draw(`edge-${quantity}`, edgeChart(mean, quantity));
  }

  async #table(stem: string, records: readonly object[], units: Units): Promise<void> {
    if (records.length > 0) await this.#write(`${stem}.csv`, tableOf(records, units));
  }

  async #draw(stem: string, chart: Chart | undefined): Promise<void> {
    if (chart) await this.#write(`${stem}.svg`, chartFile(chart));
  }

  async #write(name: string, content: string | Iterable<string>): Promise<void> {
    await writeNewFile(join(this.#path, name), content);
  }
}
