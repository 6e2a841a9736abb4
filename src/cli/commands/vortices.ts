import { lastValueFrom, of } from "rxjs";
import { LOAD_FRAME } from "../../../adapters/folder/load-frame.ts";
import { causeOf, InputError } from "../../core/errors.ts";
import { figure, plural } from "../../core/words.ts";
import { vortices as findInFrames, type VorticesEvent } from "../../operators/vortices.ts";
import { ALL_THREADS, Workers } from "../../pipeline/workers.ts";
import { framePaths } from "../frame-paths.ts";
import { formatTable, print, printJson, remark, showProgress } from "../terminal.ts";

export async function vortices(
  given: readonly string[],
  { json }: { readonly json?: boolean },
): Promise<void> {
  const paths = (await Promise.all(given.map(framePaths))).flat();
  const workers = new Workers(Math.min(ALL_THREADS, paths.length));
  async function analyse(path: string): Promise<VorticesEvent | Error> {
    try {
      const loaded = await workers.offload(LOAD_FRAME, path);
      if (loaded.kind !== "frame") return new InputError(loaded.message);
      return await lastValueFrom(of(loaded.field).pipe(findInFrames(workers.offload)));
    } catch (error) {
      return new Error(`${path}: ${causeOf(error)}.`);
    }
  }

  const underWay: Promise<VorticesEvent | Error>[] = [];
  const failures: Error[] = [];
  try {
    for (const [index, file] of paths.entries()) {
      underWay.push(...paths.slice(index + underWay.length, index + 2 * ALL_THREADS).map(analyse));
      const [outcome] = await Promise.all(underWay.splice(0, 1));
      showProgress(0, 0);
      if (outcome instanceof Error) {
        failures.push(outcome);
        if (paths.length > 1) remark(outcome.message);
      } else if (json) {
        printJson({
          file,
          lengthUnit: outcome.lengthUnit,
          velocityUnit: outcome.velocityUnit,
          vortices: outcome.vortices,
        });
      } else {
        print(describe(file, outcome));
      }
      showProgress(index + 1, paths.length);
    }
  } finally {
    await workers.close();
  }
  if (failures.length === 0) return;
  if (paths.length === 1) throw failures[0];
  throw new (failures.every((failure) => failure instanceof InputError) ? InputError : Error)(
    `${failures.length} of ${plural(paths.length, "file")} could not be analysed.`,
  );
}

function describe(
  file: string,
  { vortices: found, lengthUnit, velocityUnit }: VorticesEvent,
): string {
  if (found.length === 0) return `${file}: no vortex`;
  const rows = found.map(({ x, y, circulation, coreRadius, convection, uncertainty, residual }) => [
    circulation > 0 ? "  counter-clockwise" : "  clockwise",
    figure(x),
    figure(y),
    `${figure(circulation)} ± ${figure(uncertainty.circulation, 2)}`,
    `${figure(coreRadius)} ± ${figure(uncertainty.coreRadius, 2)}`,
    `${figure(convection.u, 3)}, ${figure(convection.v, 3)}`,
    figure(residual, 2),
  ]);
  const table = formatTable(
    [["  sense", "x", "y", "circulation", "core radius", "convection", "residual"], ...rows],
    1,
  );
  return `${file}: ${plural(found.length, "vortex", "vortices")}; lengths [${lengthUnit}], velocities [${velocityUnit}]\n${table}`;
}
