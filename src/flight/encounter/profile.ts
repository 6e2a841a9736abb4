import { LAMB_OSEEN_CONSTANT } from "../../vortex/core-models.ts";

export const PROFILES = ["burnham-hallock", "lamb-oseen"] as const;
export type Profile = (typeof PROFILES)[number];

/** Lamb–Oseen's circulation over Burnham–Hallock's, for the same core radius and greatest swirl. */
export const OSEEN_SHARE = 0.5 / (1 - Math.exp(-LAMB_OSEEN_CONSTANT));

/** The swirl over the distance from the axis, for a circulation of 2π. `squared` is that distance's square. */
export function turningOf(profile: Profile, squared: number, coreRadius: number): number {
  const core = coreRadius * coreRadius;
  if (profile === "burnham-hallock") return 1 / (squared + core);
  return squared > 0
    ? -Math.expm1((-LAMB_OSEEN_CONSTANT * squared) / core) / squared
    : LAMB_OSEEN_CONSTANT / core;
}
