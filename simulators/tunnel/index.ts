import { Random } from "../random.ts";
import type { FrameSeries } from "../wires/folder.ts";
import type { Signals } from "../wires/udp.ts";
import { type TurbineState, turbineAt } from "./turbine.ts";
import { tipVorticesAt, velocityAt } from "./wake.ts";

const SENSORS: readonly { name: keyof TurbineState; unit: string; noise: number }[] = [
  { name: "rotorSpeed", unit: "rpm", noise: 1 },
  { name: "pitch", unit: "deg", noise: 0.02 },
  { name: "azimuth", unit: "deg", noise: 0 },
  { name: "thrust", unit: "N", noise: 0.02 },
  { name: "torque", unit: "Nm", noise: 0.0002 },
];

/** The camera's view, in metres. */
export const VIEW = { x: 0.06, y: 0.23, nx: 121, ny: 65, spacing: 0.0025 } as const;
/** m/s */
const PIV_NOISE = 0.05;
const INVALID_SHARE = 0.01;
/** Seeding particles are flung out of the cores, up to this share of the core radius. */
const EMPTY_CORE = 0.4;
/** Keeps the sensors' and the camera's noise apart from the wake's own randomness. */
const NOISE_STREAM = 1e9;

/** What the dSPACE box measures, without end. */
export function tunnelSignals(seed: number, rate: number): Signals {
  return {
    channels: SENSORS.map(({ name, unit }) => ({ name, unit })),
    *samples() {
      const random = new Random(seed, NOISE_STREAM);
      for (let step = 0; ; step++) {
        const state = turbineAt(step / rate);
        yield {
          step,
          values: SENSORS.map(({ name, noise }) => state[name] + noise * random.normal()),
        };
      }
    },
  };
}

/** What the PIV system exports, without end. */
export function* tunnelFrames(seed: number, rate: number): FrameSeries {
  for (let index = 0; ; index++) {
    const name = `B${String(index + 1).padStart(5, "0")}`;
    yield {
      name: `${name}.dat`,
      content: () =>
        davisFrame(name, index / rate, seed, new Random(seed, NOISE_STREAM + 1 + index)),
    };
  }
}

/** A Tecplot file as DaVis 10 writes it: millimetres, with y falling from row to row. */
function davisFrame(title: string, time: number, seed: number, random: Random): string {
  const vortices = tipVorticesAt(time, seed);
  const lines = [
    `TITLE = "${title}"`,
    'VARIABLES = "x [mm]", "y [mm]", "Velocity u [m/s]", "Velocity v [m/s]", "isValid"',
    `ZONE T="Frame 0", I=${VIEW.nx}, J=${VIEW.ny}, F=POINT, SOLUTIONTIME=${time.toFixed(6)}`,
  ];
  for (let j = VIEW.ny - 1; j >= 0; j--) {
    for (let i = 0; i < VIEW.nx; i++) {
      const x = VIEW.x + i * VIEW.spacing;
      const y = VIEW.y + j * VIEW.spacing;
      const { u, v } = velocityAt(x, y, vortices);
      const isSeeded = vortices.every(
        (vortex) =>
          (x - vortex.x) ** 2 + (y - vortex.y) ** 2 > (EMPTY_CORE * vortex.coreRadius) ** 2,
      );
      const measure = (velocity: number): string =>
        (velocity + PIV_NOISE * random.normal()).toFixed(4);
      const vector =
        isSeeded && random.uniform() > INVALID_SHARE ? `${measure(u)} ${measure(v)} 1` : "0 0 0";
      lines.push(`${(x * 1e3).toFixed(2)} ${(y * 1e3).toFixed(2)} ${vector}`);
    }
  }
  return `${lines.join("\r\n")}\r\n`;
}
