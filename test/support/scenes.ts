import { observe, type Scene } from "../../simulators/piv/scene.ts";
import { Random } from "../../simulators/random.ts";
import type { Field } from "../../src/core/field.ts";

/** A simulated frame with the scene that it shows. */
export function simulated(seed: number, sceneOf: (random: Random) => Scene) {
  const random = new Random(7, seed);
  const scene = sceneOf(random);
  const { x, y, nx, ny, spacing } = scene.window;
  const axis = (first: number, length: number) =>
    Float64Array.from({ length }, (_, index) => first + index * spacing);
  const field: Field = {
    kind: "field",
    time: seed,
    file: `${seed}`,
    x: axis(x, nx),
    y: axis(y, ny),
    ...observe(scene, random),
    lengthUnit: "m",
    velocityUnit: "m/s",
  };
  return { scene, field };
}
