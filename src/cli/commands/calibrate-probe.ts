import { basename } from "node:path";
import { readBytes } from "../../../adapters/file/read.ts";
import {
  type GridOptions,
  parseProbeGrid,
  type ProbeGrid,
} from "../../../adapters/formats/probe/grid.ts";
import { inFile, InputError } from "../../core/errors.ts";
import { figure, plural } from "../../core/words.ts";
import { type Port, PORTS } from "../../flight/probe/calibration.ts";
import type { GridPoint, ProbeFit } from "../../flight/probe/fit.ts";
import { fitLevels, type Level, pooled } from "../../flight/probe/levels.ts";
import { identifyPorts } from "../../flight/probe/ports.ts";
import { CALIBRATION_VERSION } from "../../operators/calibration-options.ts";
import { writeNewFile } from "../new-file.ts";
import { formatTable, print, printJson, remark } from "../terminal.ts";

interface ProbeFlags extends GridOptions {
  readonly degree?: number;
  readonly out?: string;
  readonly json?: boolean;
}

type PortNames = Record<Port, string>;

const MAX_MEGABYTES = 20;

export async function calibrateProbe(paths: readonly string[], flags: ProbeFlags): Promise<void> {
  const grids = await Promise.all(
    paths.map(async (path) => {
      const bytes = await readBytes(path, MAX_MEGABYTES);
      return inFile(path, () =>
        pointsOf(parseProbeGrid(bytes, flags), (message) => remark(`${path}: ${message}`)),
      );
    }),
  );
  const [{ ports }] = grids;
  const other = grids.findIndex((grid) =>
    PORTS.some((port) => grid.ports[port].toLowerCase() !== ports[port].toLowerCase()),
  );
  if (other >= 0)
    throw new InputError(`${paths[other]}: its ports are not named and turned as in ${paths[0]}.`);
  const isInPascals = grids.every((grid) => grid.isInPascals);
  const levels = inFile(paths.join(", "), () =>
    fitLevels(
      grids.flatMap(({ points }) => points),
      isInPascals,
      flags.degree,
    ),
  );
  const validation = pooled(levels.map((level) => level.validation));
  const content = {
    version: CALIBRATION_VERSION,
    kind: "probe",
    sources: paths.map((path) => basename(path)),
    ports,
    validation,
    levels,
  };
  if (flags.out !== undefined) await writeNewFile(flags.out, `${JSON.stringify(content)}\n`);
  if (flags.json) printJson(content);
  else
    print(
      [
        `Ports: ${PORTS.map((port) => `${port} ${ports[port]}`).join(", ")}.`,
        ...levels.map((level) => describe(level, isInPascals ? " Pa" : "")),
        flags.out === undefined
          ? "--out writes it to a file for a rig."
          : `Wrote ${flags.out}. In a rig's probe: calibration: ${flags.out}`,
      ].join("\n\n"),
    );
}

function pointsOf(
  { attack, sideslip, ports, dynamicPressure, isInPascals, firstTest }: ProbeGrid,
  warn: (message: string) => void,
): { points: GridPoint[]; isInPascals: boolean; ports: PortNames } {
  const columnOf = identifyPorts(
    ports.map(({ numbers }) => numbers),
    attack,
    sideslip,
  );
  const byPort = <Value>(valueOf: (column: number) => Value): Record<Port, Value> =>
    Object.fromEntries(PORTS.map((port) => [port, valueOf(columnOf[port])])) as Record<Port, Value>;
  const headOn = ports[columnOf.centre].numbers.reduce(
    (most, value) => (value > most ? value : most),
    0,
  );
  if (!dynamicPressure)
    warn(
      "It has no dynamic pressure (--dynamic-pressure), so the centre port's greatest reading stands in. That holds for one airspeed, and ports measured against the static pressure.",
    );
  const all = Array.from(attack, (angle, row) => ({
    attack: angle,
    sideslip: sideslip[row],
    dynamicPressure: dynamicPressure?.[row] ?? headOn,
    isTest: row >= firstTest,
    ...byPort((column) => ports[column].numbers[row]),
  }));
  const points = all.filter((point) => !Object.values(point).some(Number.isNaN));
  if (points.length < all.length)
    warn(`${plural(all.length - points.length, "row")} with a value missing left out.`);
  return { points, isInPascals, ports: byPort((column) => ports[column].name) };
}

function describe(
  { degree, degrees, validation, angleHull, dynamicPressure }: ProbeFit & Level,
  unit: string,
): string {
  const rows = degrees.map((own) => [
    `${own.degree === degree ? "▸ " : ""}${own.degree}`,
    figure(own.attackRms, 2),
    figure(own.sideslipRms, 2),
    figure(100 * own.pressureRms, 2),
  ]);
  const [attacks, sideslips] = [0, 1].map((axis) =>
    [Math.min, Math.max]
      .map((pick) => `${figure(pick(...angleHull.map((point) => point[axis])), 3)}°`)
      .join(" to "),
  );
  const { points, by, attackRms, sideslipRms, pressureRms } = validation;
  return [
    `At a dynamic pressure of ${figure(dynamicPressure, 3)}${unit}: attack ${attacks}, sideslip ${sideslips}. RMS errors by cross-validation:`,
    formatTable([["degree", "attack °", "sideslip °", "dynamic pressure %"], ...rows], 0),
    `Degree ${degree} misses ${plural(points, "point")} left out (${by}) by ${figure(attackRms, 2)}° in attack, ${figure(sideslipRms, 2)}° in sideslip and ${figure(100 * pressureRms, 2)} % in dynamic pressure.`,
  ].join("\n");
}
