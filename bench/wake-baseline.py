"""The NumPy side of bench/wake.ts. Prints seconds per snapshot and per volume, as JSON."""
import json
import sys
import time

import numpy as np

PARTICLES, CELL = int(sys.argv[1]), float(sys.argv[2])
SIZE = tuple(map(int, sys.argv[3:6]))
CELLS = int(np.prod(SIZE))
random = np.random.default_rng(1)
sums = np.zeros((7, CELLS))


def add(places, velocities):
    i, j, k = np.floor(places / CELL).astype(np.intp)
    inside = (i >= 0) & (i < SIZE[0]) & (j >= 0) & (j < SIZE[1]) & (k >= 0) & (k < SIZE[2])
    cells = ((k * SIZE[1] + j) * SIZE[0] + i)[inside]
    sums[0] += np.bincount(cells, minlength=CELLS)
    for axis, part in enumerate(velocities):
        part = part[inside]
        sums[1 + axis] += np.bincount(cells, part, CELLS)
        sums[4 + axis] += np.bincount(cells, part * part, CELLS)


def q_criterion(*velocities):
    (uz, uy, ux), (vz, vy, vx), (wz, wy, wx) = (np.gradient(part, CELL) for part in velocities)
    return -0.5 * (ux * ux + vy * vy + wz * wz) - uy * vx - uz * wx - vz * wy


def median_time(work, inputs):
    times = []
    for given in inputs:
        start = time.perf_counter()
        work(*given)
        times.append(time.perf_counter() - start)
    return float(np.median(times))


snapshots = [(random.random((3, PARTICLES)) * CELL * np.array(SIZE)[:, None], random.normal(size=(3, PARTICLES))) for _ in range(50)]
volume = random.normal(size=(3, *SIZE[::-1])).astype(np.float32)
print(json.dumps({"binning": median_time(add, snapshots * 6), "q": median_time(q_criterion, [volume] * 100)}))
