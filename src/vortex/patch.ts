import { angularSpeedAt, type Core } from "./lamb-oseen.ts";
import type { Plane } from "./plane.ts";

/** The valid vectors within a disc. */
export interface Patch {
  readonly x: number[];
  readonly y: number[];
  readonly u: number[];
  readonly v: number[];
  /** The share of the disc that has valid vectors. */
  readonly coverage: number;
}

/** A wide disc is sampled at every second or third vector, so that a fit's cost has a limit. */
const MAX_STEPS_PER_RADIUS = 18;

/** Gathers the vectors within `radius` of `centre`, less the flow that the `others` induce. */
export function patchAround(
  plane: Plane,
  centre: { x: number; y: number },
  radius: number,
  others: readonly Core[],
): Patch {
  const { nx, ny, x0, y0, dx, dy } = plane;
  const patch: Omit<Patch, "coverage"> = { x: [], y: [], u: [], v: [] };
  const [strideX, strideY] = [dx, dy].map((spacing) =>
    Math.max(1, Math.round(radius / spacing / MAX_STEPS_PER_RADIUS)),
  );
  let places = 0;
  for (
    let j = Math.ceil((centre.y - radius - y0) / dy);
    y0 + j * dy <= centre.y + radius;
    j += strideY
  ) {
    for (
      let i = Math.ceil((centre.x - radius - x0) / dx);
      x0 + i * dx <= centre.x + radius;
      i += strideX
    ) {
      const x = x0 + i * dx;
      const y = y0 + j * dy;
      if ((x - centre.x) ** 2 + (y - centre.y) ** 2 > radius ** 2) continue;
      places++;
      if (i < 0 || i >= nx || j < 0 || j >= ny || Number.isNaN(plane.u[j * nx + i])) continue;
      let u = plane.u[j * nx + i];
      let v = plane.v[j * nx + i];
      for (const other of others) {
        const angularSpeed = angularSpeedAt(other, x, y);
        u += angularSpeed * (y - other.y);
        v -= angularSpeed * (x - other.x);
      }
      patch.x.push(x);
      patch.y.push(y);
      patch.u.push(u);
      patch.v.push(v);
    }
  }
  return { ...patch, coverage: patch.x.length / places };
}
