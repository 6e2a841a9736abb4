import type { Random } from "../random.ts";
import { type Scene, vatistas } from "./scene.ts";

// The Berlin Research Turbine of Soto-Valle et al.: one tip vortex, locked at an age of 40°. The
// paper gives the grid, core radius, convection and turbulence. Strength, shear and jitter are chosen to resemble it.

export const BERT = {
  inflow: 6.5,
  spacing: 0.0036,
  side: 169,
  coreCells: 3.4,
  convection: { u: 0.88, v: 0.05 },
} as const;

export interface BertOptions {
  /** Default: Scully's. */
  readonly swirl?: (s: number) => number;
  /** In units of the inflow; 0 for no vortex. Default: 1. */
  readonly peakSwirl?: number;
}

/** In cells: the standard deviations of the centre's place, and the half-width of the wake's edge. */
const JITTER = { x: 1.6, y: 1.2 };
const EDGE_WIDTH = 12;
/** Half of the step in speed across that edge, in units of the inflow. */
const EDGE_STEP = 0.15;

export function bertScene(
  random: Random,
  { swirl = vatistas(1), peakSwirl = 1 }: BertOptions = {},
): Scene {
  const { inflow, spacing, side, coreCells, convection } = BERT;
  const middle = ((side - 1) / 2) * spacing;
  const [x, y] = [JITTER.x, JITTER.y].map((cells) => middle + cells * spacing * random.normal());
  const coreRadius = coreCells * spacing;
  const circulation = (-2 * Math.PI * coreRadius * peakSwirl * inflow) / swirl(1);
  return {
    window: { x: 0, y: 0, nx: side, ny: side, spacing },
    vortices: peakSwirl === 0 ? [] : [{ x, y, circulation, coreRadius, swirl }],
    background: (height) => ({
      u:
        inflow * (convection.u + EDGE_STEP * Math.tanh((height - middle) / (EDGE_WIDTH * spacing))),
      v: inflow * convection.v,
    }),
    turbulence: 0.04 * inflow,
    noise: 0.02 * inflow,
    core: { radius: 0.7, noise: 0.2 * inflow, lost: 0.2 },
    outliers: 0.01,
  };
}
