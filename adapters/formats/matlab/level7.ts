import { datasetArray, type Hdf5 } from "../binary/hdf5.ts";
import { productOf } from "../binary/numbers.ts";
import { type MatStruct, type MatValue, MAX_TEXT_LENGTH, OTHERS } from "./value.ts";

// What `save -v7.3` writes: HDF5, with each array's axes in reverse order.

const NUMBER_CLASS = /^(double|single|logical|u?int\d+)$/;

/** The file's variables, as the fields of one struct. */
export function readLevel7(file: Hdf5): MatStruct {
  const names = file.describe("/").children.filter((name) => !name.startsWith("#"));
  return structAt(file, "", names);
}

function valueAt(file: Hdf5, path: string | undefined): MatValue {
  if (path === undefined) return OTHERS.empty;
  const { kind, attributes, children, shape } = file.describe(path);
  const className = String(attributes.get("MATLAB_class"));
  if (attributes.has("MATLAB_empty"))
    return className === "char" ? { kind: "text", text: "" } : OTHERS.empty;
  if (attributes.has("MATLAB_sparse")) return OTHERS.sparse;
  if (kind === "group" && className === "struct") return structAt(file, path, children);
  if (kind === "references") {
    const targets = file.targets(path);
    return { kind: "cell", count: targets.length, get: (index) => valueAt(file, targets[index]) };
  }
  if (kind === "numbers" && className === "char") {
    const codes = file.slice(
      path,
      shape.map((size, axis) => [0, Math.min(size, axis === 0 ? MAX_TEXT_LENGTH : 1)]),
    );
    return { kind: "text", text: String.fromCharCode(...codes) };
  }
  if (!NUMBER_CLASS.test(className)) return OTHERS.object;
  if (kind !== "numbers") return OTHERS.complex;
  if (productOf(shape) === 0) return OTHERS.empty;
  const array = datasetArray(file, path, shape);
  return {
    kind: "numbers",
    shape: shape.toReversed(),
    line: (start, axis, count) => array.line(start.toReversed(), shape.length - 1 - axis, count),
  };
}

/** In an array of structs, each field is a list of references, with no class of its own. */
function structAt(file: Hdf5, path: string, fields: readonly string[]): MatStruct {
  const first = fields.length > 0 ? file.describe(`${path}/${fields[0]}`) : undefined;
  const isArray = first?.kind === "references" && !first.attributes.has("MATLAB_class");
  const lists = new Map<string, string[]>();
  return {
    kind: "struct",
    count: isArray ? productOf(first.shape) : 1,
    fields,
    get(field, index) {
      if (!fields.includes(field)) return OTHERS.empty;
      if (!isArray) return valueAt(file, `${path}/${field}`);
      const targets = lists.get(field) ?? file.targets(`${path}/${field}`);
      lists.set(field, targets);
      return valueAt(file, targets.at(index));
    },
  };
}
