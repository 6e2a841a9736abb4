import { TUNNEL } from "../tunnel/turbine.ts";

// Smooth surfaces through the few points that van der Hoek et al. (2022) give for MoWiTO-0.6: the
// best power at λ = 5.5 and 9°, and C_T = 0.79, 0.72 and 0.52 at 8°, 9° and 12°. The rest is invented.

export const BEST = { pitch: 9, tipSpeedRatio: TUNNEL.tipSpeedRatio, powerCoefficient: 0.37 };

/** C_P/λ. Unlike C_P it is above zero at rest, so the rotor starts by itself. */
export function torqueCoefficient(tipSpeedRatio: number, pitch: number): number {
  const relative = Math.max(0, tipSpeedRatio / BEST.tipSpeedRatio);
  const starting = 0.1 * Math.exp(-20 * relative * relative);
  const shape = relative * Math.exp(2 * (1 - relative)) + starting;
  return (
    (BEST.powerCoefficient / BEST.tipSpeedRatio) *
    shape *
    Math.exp(-(((pitch - BEST.pitch) / 8) ** 2))
  );
}

export function thrustCoefficient(tipSpeedRatio: number, pitch: number): number {
  const off = Math.min(20, pitch - BEST.pitch);
  const atBestRatio = Math.max(0.05, 0.72 - 0.069167 * off + 0.000833 * off * off);
  return atBestRatio * (0.4 + (0.6 * tipSpeedRatio) / BEST.tipSpeedRatio);
}
