import { InputError } from "../../../src/core/errors.ts";
import { conversionFactor, UNKNOWN_UNIT } from "../../../src/core/units.ts";
import { plural, quote, suggest } from "../../../src/core/words.ts";
import { columnLike, type NamedColumn, numericColumns } from "../field/columns.ts";
import { decodeExactText } from "../text/decode.ts";
import { parseTable, type TableOptions } from "../text/table.ts";

export interface GridOptions extends TableOptions {
  /** Names of columns, where they cannot be told. The five ports may come in any order. */
  readonly attack?: string;
  readonly sideslip?: string;
  readonly ports?: readonly string[];
  readonly dynamicPressure?: string;
}

/** A five-hole probe's readings in a wind tunnel. Angles are in degrees, and pressures in one unit: pascals, if the file states theirs. */
export interface ProbeGrid {
  readonly attack: Float64Array;
  readonly sideslip: Float64Array;
  readonly ports: readonly Pick<NamedColumn, "name" | "numbers">[];
  readonly dynamicPressure?: Float64Array;
  readonly isInPascals: boolean;
  /** The rows from this one on are the vendor's test points. */
  readonly firstTest: number;
}

const MAX_ROWS = 20_000;
const ATTACK = /^(attack|alpha|α|aoa|angle[ _]of[ _]attack|pitch)(_deg)?$/i;
const SIDESLIP = /^(side[ _]?slip|beta|β|aos|yaw)(_deg)?$/i;
const DYNAMIC_PRESSURE = /^(q|q_?(ref|inf|dyn)|p_?dyn|dynamic[ _]?pressure)$/i;
const NAMED_PORT =
  /^(p|port|pressure)?[ _]?(cent(re|er)|top|bottom|left|right|up(per)?|down|lower)$|^p_?[ctblr]$/i;
const NUMBERED_PORT = /^(p|port|hole|pressure)[ _]?\d$/i;

/** Reads a table in attack and sideslip, or one of Aeroprobe's files. */
export function parseProbeGrid(bytes: Uint8Array, options: GridOptions = {}): ProbeGrid {
  const text = decodeExactText(bytes);
  const table = parseTable(text, options);
  const rows = table.lineNumbers.length;
  if (table.cutOffLine) throw new InputError(`it is cut off in line ${table.cutOffLine}.`);
  if (rows > MAX_ROWS)
    throw new InputError(
      `it has over ${plural(MAX_ROWS, "row")}. Give each direction one row, with its mean pressures.`,
    );
  const columns = numericColumns(table);
  return /^"?FileType=PCF/im.test(text)
    ? fromAeroprobe(columns, text)
    : fromTable(columns, options);
}

/** Its angles are a cone's and a roll's. `Pt` is the total pressure over the static one, and a sixth port is the static ring. */
function fromAeroprobe(columns: readonly NamedColumn[], text: string): ProbeGrid {
  const [cone, roll] = ["Theta", "Phi"].map((name) =>
    degreesOf(named(columns, name)).map((angle) => (angle * Math.PI) / 180),
  );
  const [calibrated, tests] = ["CalPts", "TstPts"].map((key) =>
    Number(new RegExp(`^"?${key}=(\\d+)`, "im").exec(text)?.[1] ?? 0),
  );
  if (cone.length !== calibrated + tests)
    throw new InputError(
      `it declares ${plural(calibrated + tests, "point")}, and holds ${cone.length}.`,
    );
  const [attack, sideslip] = [Math.cos, Math.sin].map((part) =>
    cone.map((angle, row) => (Math.atan(Math.tan(angle) * part(roll[row])) * 180) / Math.PI),
  );
  const [dynamic, ...ports] = inOneUnit(
    ["Pt", "P1", "P2", "P3", "P4", "P5"].map((name) => named(columns, name)),
  );
  return {
    attack,
    sideslip,
    ports,
    dynamicPressure: dynamic.numbers,
    isInPascals: dynamic.unit === "Pa",
    firstTest: calibrated,
  };
}

function fromTable(columns: readonly NamedColumn[], options: GridOptions): ProbeGrid {
  const choices = `The columns are ${columns.map(({ name }) => quote(name)).join(", ")}.`;
  const find = (name: string | undefined, pattern: RegExp): NamedColumn | undefined =>
    name === undefined ? columnLike(columns, pattern) : named(columns, name);
  const [attack, sideslip] = [find(options.attack, ATTACK), find(options.sideslip, SIDESLIP)];
  if (!attack || !sideslip)
    throw new InputError(`name the columns of its angles with --attack and --sideslip. ${choices}`);
  const dynamic = find(options.dynamicPressure, DYNAMIC_PRESSURE);
  const others = columns.filter((column) => ![attack, sideslip, dynamic].includes(column));
  const guesses = [
    ...[NAMED_PORT, NUMBERED_PORT].map((pattern) =>
      others.filter(({ name }) => pattern.test(name)),
    ),
    others,
  ];
  const ports =
    options.ports?.map((name) => named(columns, name)) ??
    guesses.find(({ length }) => length === 5);
  if (new Set(ports).size !== 5 || !ports)
    throw new InputError(`name the columns of its five ports with --ports. ${choices}`);
  const pressures = inOneUnit([...ports, ...(dynamic ? [dynamic] : [])]);
  return {
    attack: degreesOf(attack),
    sideslip: degreesOf(sideslip),
    ports: pressures.slice(0, 5),
    dynamicPressure: pressures.at(5)?.numbers,
    isInPascals: pressures[0].unit === "Pa",
    firstTest: Infinity,
  };
}

function named(columns: readonly NamedColumn[], wanted: string): NamedColumn {
  const found = columns.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (found) return found;
  throw new InputError(
    `it has no column of numbers called ${quote(wanted)}. ${suggest(
      wanted,
      columns.map(({ name }) => name),
    )}`,
  );
}

function degreesOf({ name, unit, numbers }: NamedColumn): Float64Array {
  const factor = unit === UNKNOWN_UNIT ? 1 : conversionFactor(unit, "deg");
  if (factor === undefined)
    throw new InputError(`${quote(name)} is in ${quote(unit)}, which is not a unit of angle.`);
  return numbers.map((value) => value * factor);
}

/** A calibration has only ratios of pressures, so the unit need not be known if they all share it. */
function inOneUnit(columns: readonly NamedColumn[]): NamedColumn[] {
  const [first] = columns;
  const unit = conversionFactor(first.unit, "Pa") ? "Pa" : first.unit;
  return columns.map((column) => {
    const factor = column.unit === unit ? 1 : conversionFactor(column.unit, unit);
    if (factor === undefined)
      throw new InputError(
        `${quote(column.name)} is in ${column.unit}, and ${quote(first.name)} in ${first.unit}. Give both a unit of pressure.`,
      );
    return { name: column.name, unit, numbers: column.numbers.map((value) => value * factor) };
  });
}
