import { BERT, type BertOptions, bertScene } from "../simulators/piv/bert.ts";
import { lambOseen, observe, type Scene, vatistas } from "../simulators/piv/scene.ts";
import { Random } from "../simulators/random.ts";
import type { Field } from "../src/core/field.ts";
import { MomentAccumulator, rootMeanSquare } from "../src/numerics/moments.ts";
import type { FindOptions } from "../src/vortex/find.ts";
import { findByMethod } from "../src/vortex/method.ts";
import type { Vortex } from "../src/vortex/vortex.ts";
import type { Result } from "./result.ts";

const FRAMES = 300;
type Setting = BertOptions & FindOptions;

const SETTINGS: Record<string, Setting> = {
  "Lamb–Oseen": { swirl: lambOseen },
  Scully: { swirl: vatistas(1) },
  "Vatistas 0.85": { swirl: vatistas(0.85) },
  "Vatistas 1.15": { swirl: vatistas(1.15) },
  "Vatistas 2": { swirl: vatistas(2) },
  "Lamb–Oseen, named": { swirl: lambOseen, model: "lambOseen" },
  "Scully, named": { swirl: vatistas(1), model: "scully" },
  "Scully, peaking at 0.55 U∞": { swirl: vatistas(1), peakSwirl: 0.55 },
};

/** With their targets. */
const ERRORS: readonly [
  name: string,
  atMost: number,
  of: (found: Vortex, scene: Scene) => number,
][] = [
  [
    "centre, cells",
    0.15,
    ({ x, y }, { vortices: [truth] }) => Math.hypot(x - truth.x, y - truth.y) / BERT.spacing,
  ],
  [
    "core radius, %",
    5,
    ({ coreRadius }, { vortices: [truth] }) => 100 * (coreRadius / truth.coreRadius - 1),
  ],
  [
    "circulation, %",
    5,
    ({ circulation }, { vortices: [truth] }) => 100 * (circulation / truth.circulation - 1),
  ],
  [
    "convection, U∞",
    0.03,
    ({ convection }, { vortices: [truth], background }) =>
      Math.hypot(convection.u - background(truth.y).u, convection.v - background(truth.y).v) /
      BERT.inflow,
  ],
];

/** For each frame, what the default method finds and what Γ1's extremum does. */
function trials({ model, ...options }: Setting): { scene: Scene; found: (Vortex | undefined)[] }[] {
  const axis = new Float64Array(BERT.side).map((_, index) => index * BERT.spacing);
  return Array.from({ length: FRAMES }, (_, index) => {
    const random = new Random(2, index);
    const scene = bertScene(random, options);
    const field: Field = {
      kind: "field",
      time: 0,
      file: "",
      x: axis,
      y: axis,
      ...observe(scene, random),
      lengthUnit: "m",
      velocityUnit: "m/s",
    };
    return {
      scene,
      found: (["fit", "gamma1"] as const).map((method) =>
        findByMethod({ field, method: { method, model } }).at(0),
      ),
    };
  });
}

/** RMS errors on simulated BeRT frames, beside those of the paper's best method. */
export function accuracy(): Result[] {
  const errors = Object.entries(SETTINGS).flatMap(([core, setting]) => {
    const frames = trials(setting);
    return ERRORS.map(([name, atMost, errorOf]) => {
      const [value, baseline] = [0, 1].map((method) => {
        const each = frames.map(({ scene, found }) =>
          found[method] ? errorOf(found[method], scene) : NaN,
        );
        return each.some(Number.isNaN)
          ? NaN
          : rootMeanSquare(new MomentAccumulator().add(Float64Array.from(each)).moments);
      });
      return { name: `${core}: ${name}`, value, baseline, atMost };
    });
  });
  const empty = trials({ peakSwirl: 0 });
  const [value, baseline] = [0, 1].map(
    (method) => (100 * empty.filter(({ found }) => found[method]).length) / FRAMES,
  );
  return [...errors, { name: "no vortex: reported, %", value, baseline, atMost: 1 }];
}
