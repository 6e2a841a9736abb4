import type { Random } from "../random.ts";
import { MEAN_ROTOR_SPEED, RADIUS, TUNNEL } from "../tunnel/turbine.ts";
import { BEST, thrustCoefficient, torqueCoefficient } from "./aerodynamics.ts";

/** kg·m² */
const INERTIA = 3e-4;
/** Degrees per second, and seconds. */
const PITCH_MOTOR = { rate: 30, lag: 0.012 };
/** `height` is from the gauges to the hub, and `drag` the share of tower and nacelle in the thrust. */
const TOWER = { height: 0.45, frequency: 21, damping: 0.03, drag: 0.03 };
/** Shares of the thrust: the dip as a blade passes the tower, and the rotor's unbalance. */
const RIPPLE = { passing: 0.06, unbalance: 0.01 };
/** The inflow's standard deviation as a share, and its time scale in seconds. */
const TURBULENCE = { intensity: 0.004, time: 0.03 };
/** Longer steps are cut up, so that the tower's mode stays stable. */
const MAX_STEP = 5e-4;
const HALF_DENSITY_AREA = 0.5 * TUNNEL.density * Math.PI * RADIUS ** 2;

/** The motion of MoWiTO-0.6: rotor, three pitch motors and the tower's first mode. */
export class Plant {
  /** rad/s */
  rotorSpeed = MEAN_ROTOR_SPEED;
  /** Of the first blade, since the start. */
  turns = 0;
  /** Degrees. */
  readonly pitches = [BEST.pitch, BEST.pitch, BEST.pitch];
  thrustCoefficient = thrustCoefficient(BEST.tipSpeedRatio, BEST.pitch);
  /** N, of the rotor alone. */
  thrust = HALF_DENSITY_AREA * TUNNEL.inflow ** 2 * this.thrustCoefficient;
  /** N·m, as the tower's bending shows it. */
  moment = (this.thrust * TOWER.height) / (1 - TOWER.drag);
  readonly #random: Random;
  #momentRate = 0;
  #gust = 0;

  constructor(random: Random) {
    this.#random = random;
  }

  advance(seconds: number, pitchDemands: readonly number[], generatorTorque: number): void {
    const steps = Math.ceil(seconds / MAX_STEP);
    for (let step = 0; step < steps; step++) {
      this.#movePitch(seconds / steps, pitchDemands);
      this.#turn(seconds / steps, generatorTorque);
      this.#bend(seconds / steps);
    }
  }

  #movePitch(seconds: number, demands: readonly number[]): void {
    this.pitches.forEach((pitch, blade) => {
      const wanted = (demands[blade] - pitch) / PITCH_MOTOR.lag;
      this.pitches[blade] +=
        seconds * Math.max(-PITCH_MOTOR.rate, Math.min(PITCH_MOTOR.rate, wanted));
    });
  }

  #turn(seconds: number, generatorTorque: number): void {
    const fading = seconds / TURBULENCE.time;
    this.#gust +=
      TURBULENCE.intensity * Math.sqrt(2 * fading) * this.#random.normal() - fading * this.#gust;
    const wind = TUNNEL.inflow * (1 + this.#gust);
    const ratio = (this.rotorSpeed * RADIUS) / wind;
    const force = HALF_DENSITY_AREA * wind * wind;
    const overBlades = (coefficient: typeof thrustCoefficient): number =>
      this.pitches.reduce((sum, pitch) => sum + coefficient(ratio, pitch), 0) / TUNNEL.blades;

    const acceleration =
      (force * RADIUS * overBlades(torqueCoefficient) - generatorTorque) / INERTIA;
    this.rotorSpeed = Math.max(0, this.rotorSpeed + seconds * acceleration);
    this.turns += (seconds * this.rotorSpeed) / (2 * Math.PI);
    const azimuth = 2 * Math.PI * this.turns;
    // Azimuth 0 is up, so a blade passes the tower at 60°, 180° and 300°.
    const ripple =
      RIPPLE.passing * Math.cos(TUNNEL.blades * azimuth) + RIPPLE.unbalance * Math.sin(azimuth);
    this.thrustCoefficient = overBlades(thrustCoefficient);
    this.thrust = force * this.thrustCoefficient * (1 + ripple);
  }

  #bend(seconds: number): void {
    const natural = 2 * Math.PI * TOWER.frequency;
    const applied = (this.thrust * TOWER.height) / (1 - TOWER.drag);
    this.#momentRate +=
      seconds *
      natural *
      (natural * (applied - this.moment) - 2 * TOWER.damping * this.#momentRate);
    this.moment += seconds * this.#momentRate;
  }
}
