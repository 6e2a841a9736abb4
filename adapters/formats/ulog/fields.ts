import { MAX_CHANNELS } from "../../../src/core/block.ts";
import { InputError } from "../../../src/core/errors.ts";
import { quote } from "../../../src/core/words.ts";
import { NUMBERS, type NumberType } from "../binary/numbers.ts";

/** One number of a topic's messages. */
export interface UlogField {
  readonly name: string;
  readonly type: NumberType;
  readonly offset: number;
}

const TYPES = new Map<string, NumberType>([
  ...Object.entries(NUMBERS).map(([name, type]) => [`${name}_t`, type] as const),
  ["float", NUMBERS.float32],
  ["double", NUMBERS.float64],
  ["bool", NUMBERS.uint8],
  ["char", NUMBERS.uint8],
]);
const MAX = { depth: 8, fields: 16 * MAX_CHANNELS };

/** The numbers of a topic, and the names of its texts. `formats` has each type's fields, as in `uint64_t timestamp;float[4] q;`. */
export function fieldsOf(
  topic: string,
  formats: ReadonlyMap<string, string>,
): { numbers: UlogField[]; texts: string[] } {
  const numbers: UlogField[] = [];
  const texts: string[] = [];
  let offset = 0;
  let count = 0;
  function add(format: string, prefix: string, depth: number): void {
    const fields = formats.get(format)?.split(";").filter(Boolean);
    const refuse = (): never => {
      throw new InputError(`the format of ${quote(topic)} is missing, damaged or too large.`);
    };
    for (const field of fields && depth < MAX.depth ? fields : refuse()) {
      const parts: (string | undefined)[] = /^(\w+)(?:\[(\d+)\])? (\w+)$/.exec(field) ?? refuse();
      const [, typeName = "", length, own = ""] = parts;
      const type = TYPES.get(typeName);
      if (typeName === "char") texts.push(`${topic}.${prefix}${own}`);
      for (let index = 0; index < Number(length ?? 1); index++) {
        const name = `${prefix}${own}${length === undefined ? "" : `[${index}]`}`;
        if (++count > MAX.fields) refuse();
        if (!type) add(typeName, `${name}.`, depth + 1);
        else if (typeName !== "char" && !name.includes("_padding"))
          numbers.push({ name, type, offset });
        offset += type?.size ?? 0;
      }
    }
  }
  add(topic, "", 0);
  return { numbers, texts };
}

/** ULog states no units. These are the ones that PX4's names and its main topics have. */
const UNITS: readonly (readonly [RegExp, string])[] = [
  [/_m_s$|^vehicle_local_position\.v[xyz]$|\.(vel_[ned]|windspeed_(north|east))$/, "m/s"],
  [/_m_s2(\[\d\])?$|^vehicle_local_position\.a[xyz]$/, "m/s2"],
  [/_rad_s$|^vehicle_angular_velocity\.xyz\[|\.gyro_rad\[/, "rad/s"],
  [/_rad$|^vehicle_local_position\.(yaw|heading)$/, "rad"],
  [/_deg$|^vehicle_global_position\.(lat|lon)$/, "deg"],
  [/_(m|meter)$|^vehicle_local_position\.[xyz]$|^vehicle_global_position\.alt$/, "m"],
  [/_pa$/, "Pa"],
  [/_cel[sc]ius$/, "°C"],
];

export function unitOf(topic: string, field: string): string | undefined {
  return UNITS.find(([pattern]) => pattern.test(`${topic}.${field}`))?.[1];
}
