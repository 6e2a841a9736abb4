// MoWiTO-0.6 under dynamic induction control (van der Hoek et al. 2022). The motion is prescribed
// in closed form, so that the truth is known at any time; the rotor's dynamics are not solved.

export const TUNNEL = {
  diameter: 0.58,
  blades: 3,
  inflow: 4,
  density: 1.2,
  tipSpeedRatio: 5.5,
  strouhal: 0.25,
} as const;

export interface TurbineState {
  /** Degrees, from 0 up to 360. */
  readonly azimuth: number;
  /** rpm */
  readonly rotorSpeed: number;
  /** Degrees. */
  readonly pitch: number;
  readonly thrustCoefficient: number;
  /** N */
  readonly thrust: number;
  /** N·m */
  readonly torque: number;
}

export const RADIUS = TUNNEL.diameter / 2;
/** rad/s */
export const MEAN_ROTOR_SPEED = (TUNNEL.tipSpeedRatio * TUNNEL.inflow) / RADIUS;
const PITCH_FREQUENCY = (2 * Math.PI * TUNNEL.strouhal * TUNNEL.inflow) / TUNNEL.diameter;
const PITCH = { mean: 10, amplitude: 2 };
const THRUST_COEFFICIENT = { mean: 0.655, amplitude: 0.135 };
const POWER_COEFFICIENT = 0.37;
/** The rotor's inertia makes its speed swing a little, and behind the pitch (radians). */
const SPEED_SWING = { share: 0.03, lag: 1.2 };
/** The thrust's dip as each blade passes the tower. */
const TOWER_SHADOW = 0.03;

/** The truth at `time` seconds, without sensor noise. */
export function turbineAt(time: number): TurbineState {
  const { density, inflow, blades, tipSpeedRatio } = TUNNEL;
  const phase = PITCH_FREQUENCY * time;
  const speed = MEAN_ROTOR_SPEED * (1 - SPEED_SWING.share * Math.sin(phase - SPEED_SWING.lag));
  const swept = Math.cos(phase - SPEED_SWING.lag) - Math.cos(SPEED_SWING.lag);
  const angle = MEAN_ROTOR_SPEED * (time + (SPEED_SWING.share * swept) / PITCH_FREQUENCY);
  const thrustCoefficient =
    THRUST_COEFFICIENT.mean - THRUST_COEFFICIENT.amplitude * Math.sin(phase);
  const torqueGain =
    (density * Math.PI * RADIUS ** 5 * POWER_COEFFICIENT) / (2 * tipSpeedRatio ** 3);
  return {
    azimuth: ((angle * 180) / Math.PI) % 360,
    rotorSpeed: (speed * 30) / Math.PI,
    pitch: PITCH.mean + PITCH.amplitude * Math.sin(phase),
    thrustCoefficient,
    thrust:
      0.5 *
      density *
      Math.PI *
      (RADIUS * inflow) ** 2 *
      thrustCoefficient *
      (1 + TOWER_SHADOW * Math.cos(blades * angle)),
    torque: torqueGain * speed ** 2,
  };
}
