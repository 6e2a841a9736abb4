import { type Blade, CASE, DEGREE, type Polar } from "./blade.ts";

const DESIGN = { attack: 5, tipSpeedRatio: 7.5, maxChord: 4.6, maxTwist: 14 };
const NODES = 20;

/** A cambered airfoil that stalls softly at 12°. */
const polar: Polar = (attack) => {
  const stalled = 1 / (1 + Math.exp((16 - Math.abs(attack)) / 2));
  const attached = 0.11 * (attack + 4);
  const plate = 0.6 * Math.sign(attack) + 0.6 * Math.sin(2 * attack * DEGREE);
  return [
    attached + stalled * (plate - attached),
    0.007 + 4e-5 * attack * attack * (1 - stalled) + 1.8 * stalled * Math.sin(attack * DEGREE) ** 2,
  ];
};

/** Schmitz's best blade for that airfoil, cut back at the root. */
export function genericBlade(): Blade {
  return Array.from({ length: NODES }, (_, index) => {
    const radius =
      CASE.hubRadius +
      (CASE.radius - CASE.hubRadius) * Math.sin((0.5 * Math.PI * index) / (NODES - 1));
    const angle = Math.atan(CASE.radius / (DESIGN.tipSpeedRatio * radius));
    const chord =
      (16 * Math.PI * radius * Math.sin(angle / 3) ** 2) / (CASE.blades * polar(DESIGN.attack)[0]);
    return {
      radius,
      polar,
      chord: Math.min(DESIGN.maxChord, chord),
      twist: Math.min(DESIGN.maxTwist, (2 * angle) / (3 * DEGREE) - DESIGN.attack),
    };
  });
}
