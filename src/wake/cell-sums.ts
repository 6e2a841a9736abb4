import type { Tracks } from "../core/tracks.ts";
import { Batches } from "../numerics/batches.ts";
import { type Lattice, nodeCount } from "./lattice.ts";
import { BLOCK_BITS, type Limits } from "./outliers.ts";

/** A cell's sums: its count, u, v and w, their squares, and a spare, so that they fill one line of the cache. */
export const PER_CELL = 8;
/** The rotor's disc is cut into this many rings of equal area, and all outside it makes one more. */
export const RINGS = 6;

export interface Tally {
  particles: number;
  outliers: number;
  outside: number;
}

/** The ring that each cell of a cross-section lies in. */
export function ringsOf({ origin, spacing, size }: Lattice, radius: number): Uint8Array {
  return new Uint8Array(size[1] * size[2]).map((_, index) => {
    const squared =
      (origin[1] + (index % size[1]) * spacing[1]) ** 2 +
      (origin[2] + Math.floor(index / size[1]) * spacing[2]) ** 2;
    return Math.min(RINGS, Math.floor((RINGS * squared) / radius ** 2));
  });
}

/** Sums of the particles in the cells around a lattice's nodes. */
export class CellSums {
  readonly sums: Float64Array;
  /** For each stretch of time: the count and the sum of u, by x and ring. Their scatter tells how certain the means are. */
  readonly batches: Batches;
  snapshots = 0;
  readonly #lattice: Lattice;
  readonly #rings: Uint8Array;

  constructor(lattice: Lattice, rings: Uint8Array) {
    this.sums = new Float64Array(PER_CELL * nodeCount(lattice));
    this.batches = new Batches(2 * (RINGS + 1) * lattice.size[0]);
    this.#lattice = lattice;
    this.#rings = rings;
  }

  add({ x, y, z, u, v, w }: Tracks, limits: Limits, tally: Tally): void {
    const { origin, spacing, size } = this.#lattice;
    const [nx, ny, nz] = [size[0] | 0, size[1] | 0, size[2] | 0];
    const [perX, perY, perZ] = [1 / spacing[0], 1 / spacing[1], 1 / spacing[2]];
    const [x0, y0, z0] = [
      origin[0] - spacing[0] / 2,
      origin[1] - spacing[1] / 2,
      origin[2] - spacing[2] / 2,
    ];
    const [sums, batch, rings, usual] = [
      this.sums,
      this.batches.next(),
      this.#rings,
      limits.values,
    ];
    const [bx, by] = [limits.blocksAcross[0] | 0, limits.blocksAcross[1] | 0];
    let [outside, outliers] = [0, 0];
    for (let row = 0; row < x.length; row++) {
      const fx = (x[row] - x0) * perX;
      const fy = (y[row] - y0) * perY;
      const fz = (z[row] - z0) * perZ;
      if (!(fx >= 0 && fx < nx && fy >= 0 && fy < ny && fz >= 0 && fz < nz)) {
        outside++;
        continue;
      }
      const i = fx | 0;
      const j = fy | 0;
      const k = fz | 0;
      const block = 4 * (((k >> BLOCK_BITS) * by + (j >> BLOCK_BITS)) * bx + (i >> BLOCK_BITS));
      const pu = u[row];
      const pv = v[row];
      const pw = w[row];
      const du = pu - usual[block];
      const dv = pv - usual[block + 1];
      const dw = pw - usual[block + 2];
      if (!(du * du + dv * dv + dw * dw <= usual[block + 3])) {
        outliers += Number(!Number.isNaN(pu));
        continue;
      }
      const at = PER_CELL * ((k * ny + j) * nx + i);
      sums[at]++;
      sums[at + 1] += pu;
      sums[at + 2] += pv;
      sums[at + 3] += pw;
      sums[at + 4] += pu * pu;
      sums[at + 5] += pv * pv;
      sums[at + 6] += pw * pw;
      const ring = 2 * (i * (RINGS + 1) + rings[k * ny + j]);
      batch[ring]++;
      batch[ring + 1] += pu;
    }
    this.snapshots++;
    tally.particles += x.length;
    tally.outside += outside;
    tally.outliers += outliers;
  }
}
