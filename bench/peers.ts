import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { packageFile } from "../src/core/package-files.ts";
import { medianInPlace } from "../src/numerics/median.ts";
import { Lacking } from "./result.ts";

/** In milliseconds, over so many rounds of the inputs. */
export function medianTime<Input>(
  work: (input: Input) => unknown,
  inputs: readonly Input[],
  rounds = 10,
): number {
  const times = new Float64Array(rounds * inputs.length).map((_, index) => {
    const start = performance.now();
    work(inputs[index % inputs.length]);
    return performance.now() - start;
  });
  return medianInPlace(times);
}

/** The figures that a script prints as JSON. */
export async function pythonBaseline<Name extends string>(
  script: string,
  args: readonly string[],
): Promise<Record<Name, number>> {
  await promisify(execFile)("python3", ["-c", "import numpy, scipy"]).catch(() =>
    Promise.reject(new Lacking("python3 with NumPy and SciPy")),
  );
  const { stdout } = await promisify(execFile)("python3", [packageFile(script), ...args]);
  return JSON.parse(stdout) as Record<Name, number>;
}
