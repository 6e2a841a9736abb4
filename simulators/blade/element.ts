import { type BladeNode, CASE, DEGREE } from "./blade.ts";

/** Forces are in N/m: `Fx` downstream, `Fy` in the blade's direction of motion, `Fn` and `Ft` normal to the chord and along it. */
export type Element = Readonly<
  Record<"Alpha" | "AxInd" | "Cl" | "Cd" | "Fx" | "Fy" | "Fn" | "Ft", number>
>;

const HALVINGS = 30;

/** Blade-element momentum theory, with Prandtl's losses and Buhl's correction, solved for the inflow angle as Ning (2014) does. */
export function solveElement({ radius, chord, twist, polar }: BladeNode, torsion: number): Element {
  const solidity = (CASE.blades * chord) / (2 * Math.PI * radius);
  const speed = CASE.rotorSpeed * radius;
  function at(inflowAngle: number): { residual: number; element: Element } {
    const sin = Math.sin(inflowAngle);
    const cos = Math.cos(inflowAngle);
    const attack = inflowAngle / DEGREE - twist - torsion;
    const [lift, drag] = polar(attack);
    const lossOver = (distance: number, from: number): number =>
      (2 / Math.PI) *
      Math.acos(Math.exp((-0.5 * CASE.blades * Math.max(0.05, distance)) / (from * sin)));
    const loss =
      lossOver(CASE.radius - radius, radius) * lossOver(radius - CASE.hubRadius, CASE.hubRadius);
    const axial = inductionOf((solidity * lift * cos) / (4 * loss * sin * sin), loss);
    const swirl = (solidity * lift) / (4 * loss * cos);
    const force = 0.5 * CASE.density * chord * ((CASE.inflow * (1 - axial)) / sin) ** 2;
    const along = Math.cos(attack * DEGREE);
    const across = Math.sin(attack * DEGREE);
    return {
      residual: sin / (1 - axial) - (CASE.inflow / speed) * cos * (1 - swirl),
      element: {
        Alpha: attack,
        AxInd: axial,
        Cl: lift,
        Cd: drag,
        Fx: force * (lift * cos + drag * sin),
        Fy: force * (lift * sin - drag * cos),
        Fn: force * (lift * along + drag * across),
        Ft: force * (lift * across - drag * along),
      },
    };
  }
  let low = 1e-4;
  let high = Math.PI / 2;
  for (let step = 0; step < HALVINGS; step++) {
    const middle = (low + high) / 2;
    if (at(middle).residual < 0) low = middle;
    else high = middle;
  }
  return at(low).element;
}

function inductionOf(loading: number, loss: number): number {
  if (loading <= 2 / 3) return loading / (1 + loading);
  const twice = 2 * loss * loading;
  return (
    (twice - (10 / 9 - loss) - Math.sqrt(twice - loss * (4 / 3 - loss))) /
    (twice - (25 / 9 - 2 * loss))
  );
}
