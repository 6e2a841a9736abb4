import { figure } from "../../core/words.ts";
import { meanOf } from "../../numerics/moments.ts";
import { inner, lengthOf, plus, vectorOf } from "../../numerics/vector.ts";
import { type DentReading, readDent } from "./dent.ts";
import { AT, type PassFit } from "./fit.ts";
import { axesOf, type LineVortex, planeOf } from "./model.ts";

/** A vortex that an aircraft has met, in metres and seconds. */
export interface Encounter {
  /** Of the closest approach. */
  readonly time: number;
  /** The vortex's centre then: east, north and up. */
  readonly x: number;
  readonly y: number;
  readonly z: number;
  /** Counter-clockwise, seen from above, is positive. */
  readonly circulation: number;
  readonly sense: "clockwise" | "counter-clockwise";
  readonly coreRadius: number;
  /** How far the probe was from its axis, and on which `side` of the aircraft that was. */
  readonly offset: number;
  readonly side: "left" | "right";
  /** Of its axis from the vertical, in degrees. */
  readonly tilt: number;
  /** The speed with which it was taken to move. */
  readonly drift: number;
  /** By how much the wind's speed changes there, at the wake's edge. */
  readonly step: number;
  /** Standard errors of the fit. */
  readonly uncertainty: {
    readonly circulation: number;
    readonly coreRadius: number;
    readonly offset: number;
  };
  /** The scatter of a wind component about the fit, near the core. */
  readonly residual: number;
  /** In standard deviations of what the turbulence and a wake's edge make. */
  readonly significance: number;
  /** The share of the samples near the core that were valid. */
  readonly coverage: number;
  readonly dent?: DentReading;
  readonly verdict: "good" | "doubtful";
  readonly reason: string;
  /** The wind about it, measured and fitted: along the track and to its left, against metres from the centre. */
  readonly trace: Readonly<
    Record<"distance" | "along" | "across" | "fittedAlong" | "fittedAcross", readonly number[]>
  >;
}

interface Findings {
  readonly fit: PassFit;
  readonly vortex: LineVortex;
  /** The fit with the other drift. */
  readonly rival?: PassFit;
  readonly gain: number;
  readonly residuals: readonly Float64Array[];
}

/** "Near the core" is within this many times √(core radius² + offset²) along the path. */
const NEAR = 2;
/** The share by which a vortex's drift may differ from the wind around it. All lengths scale with the speed of approach. */
const DRIFT_DOUBT = 0.15;
const LIMITS = {
  coverage: 0.9,
  uncertainty: 0.25,
  residual: 0.15,
  tilt: 50,
  samplesPerRadius: 1.2,
};

/** Undefined if the dent is asked for, and there is none. */
export function describeEncounter(
  { fit, vortex, rival, gain, residuals }: Findings,
  method: "fit" | "dent",
): Encounter | undefined {
  const { pass, sketch, wind, drift } = fit.setting;
  const { left, speed } = planeOf(vortex);
  const dent = readDent(pass, vortex);
  const sizes = method === "dent" ? dent : vortex;
  if (!sizes) return undefined;

  const reach = Math.max(
    (NEAR * Math.hypot(vortex.coreRadius, vortex.offset)) / speed,
    2 * pass.interval,
  );
  const near = [...pass.time.keys()].filter(
    (row) => Math.abs(pass.time[row] - vortex.centre) <= reach,
  );
  const nearby = residuals.map((values) => Float64Array.from(near, (row) => values[row]));
  const levels = vectorOf((axis) => meanOf(nearby[axis]) || meanOf(residuals[axis]));
  const residual = Math.sqrt(
    meanOf(
      Float64Array.from(
        nearby.flatMap((values, axis) => [...values].map((value) => (value - levels[axis]) ** 2)),
      ),
    ),
  );

  const variances = fit.equations.posterior()?.variances ?? [];
  // Where the data cannot tell whether it drifts, that is part of the doubt.
  const rivalShare = rival ? 1 / (1 + Math.exp(Math.abs(rival.misfit - fit.misfit) / 2)) : 0;
  const errorOf = (key: "circulation" | "coreRadius" | "offset", scale: number): number =>
    Math.sqrt(
      scale ** 2 * (variances[AT[key]] + ((DRIFT_DOUBT * lengthOf(drift)) / speed) ** 2) +
        rivalShare * (Math.abs(rival?.vortex?.[key] ?? 0) - Math.abs(vortex[key])) ** 2,
    );
  const [x, y, z] = plus(plus(pass.position, pass.velocity, vortex.centre), left, -vortex.offset);
  const figures = {
    time: vortex.centre,
    ...{ x, y, z },
    circulation: Math.sign(vortex.circulation) * Math.abs(sizes.circulation),
    sense: vortex.circulation > 0 ? "counter-clockwise" : "clockwise",
    coreRadius: sizes.coreRadius,
    offset: Math.abs(sizes.offset),
    side: vortex.offset > 0 ? "right" : "left",
    tilt: (Math.acos(Math.min(1, vortex.axis[2])) * 180) / Math.PI,
    drift: lengthOf(drift),
    step: inner(fit.edge.step, wind) / lengthOf(wind),
    uncertainty: {
      circulation: errorOf("circulation", vortex.circulation),
      coreRadius: errorOf("coreRadius", vortex.coreRadius),
      offset: errorOf("offset", sketch.width),
    },
    residual,
    significance: Math.sqrt(gain),
    coverage: Math.min(1, near.length / Math.floor((2 * reach) / pass.interval)),
    dent,
  } as const;
  const doubt = doubtOn(figures, speed * pass.interval);
  const reason =
    doubt ??
    (figures.offset < figures.coreRadius
      ? "through the core"
      : "a near miss, which tells the core radius less well");
  return {
    ...figures,
    verdict: doubt ? "doubtful" : "good",
    reason,
    trace: traceOf(fit, vortex, residuals, levels),
  };
}

function doubtOn(
  figures: Omit<Encounter, "verdict" | "reason" | "trace">,
  metresPerSample: number,
): string | undefined {
  const { coverage, circulation, coreRadius, offset, uncertainty, residual, tilt } = figures;
  const width = Math.hypot(coreRadius, offset);
  const greatestSwirl =
    (Math.abs(circulation) / (2 * Math.PI)) *
    (offset > coreRadius ? offset / width ** 2 : 1 / (2 * coreRadius));
  if (coverage < LIMITS.coverage)
    return `${figure(100 * (1 - coverage), 2)} % of the samples near the core are flagged or missing`;
  if (width < LIMITS.samplesPerRadius * metresPerSample)
    return "the core is too small for the sampling rate";
  if (!(residual < LIMITS.residual * greatestSwirl))
    return "the wind near the core does not follow a vortex well";
  if (!(uncertainty.circulation < LIMITS.uncertainty * Math.abs(circulation)))
    return "the turbulence leaves its circulation uncertain";
  return tilt > LIMITS.tilt
    ? `its axis leans by ${figure(tilt, 2)}°, so the pass was far from hub height`
    : undefined;
}

function traceOf(
  { setting: { pass } }: PassFit,
  vortex: LineVortex,
  residuals: readonly Float64Array[],
  levels: readonly number[],
): Encounter["trace"] {
  const rounded = (value: number): number => Math.round(1e3 * value) / 1e3 + 0;
  const [[along, fittedAlong], [across, fittedAcross]] = axesOf(pass.velocity).map((direction) =>
    [0, 1].map((isFitted) =>
      Array.from(pass.time, (_, row) =>
        rounded(
          inner(
            direction,
            vectorOf(
              (axis) => pass.wind[axis][row] - isFitted * (residuals[axis][row] - levels[axis]),
            ),
          ),
        ),
      ),
    ),
  );
  return {
    distance: Array.from(pass.time, (time) => rounded(pass.speed * (time - vortex.centre))),
    along,
    across,
    fittedAlong,
    fittedAcross,
  };
}
