import { Random } from "../random.ts";
import { type TipVortex, velocityAt } from "./wake.ts";

/** The camera's view, in metres. */
export const VIEW = { x: 0.06, y: 0.23, nx: 121, ny: 65, spacing: 0.0025 } as const;
/** m/s */
const PIV_NOISE = 0.05;
const INVALID_SHARE = 0.01;
/** Seeding particles are flung out of the cores, up to this share of the core radius. */
const EMPTY_CORE = 0.4;
/** Keeps the sensors' and the camera's noise apart from the wake's own randomness. */
export const NOISE_STREAM = 1e9;

export function frameName(index: number): string {
  return `B${String(index + 1).padStart(5, "0")}`;
}

/** A Tecplot file as DaVis 10 writes it: millimetres, with y falling from row to row. */
export function davisFrame(
  index: number,
  time: number,
  vortices: readonly TipVortex[],
  seed: number,
): string {
  const random = new Random(seed, NOISE_STREAM + 1 + index);
  const lines = [
    `TITLE = "${frameName(index)}"`,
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
