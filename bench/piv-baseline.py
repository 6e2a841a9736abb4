"""The NumPy side of bench/piv.ts. Prints seconds per frame, as JSON."""
import json
import sys
import time
from pathlib import Path

import numpy as np
from scipy.ndimage import uniform_filter

REACH = 2
OFFSETS = [(i, j) for j in range(-REACH, REACH + 1) for i in range(-REACH, REACH + 1) if i or j]


def shifted(values, i, j):
    rows, columns = values.shape
    return values[REACH + j : rows - REACH + j, REACH + i : columns - REACH + i]


def gamma1(u, v):
    du, dv = u - u.mean(), v - v.mean()
    scale = 1 / np.sqrt(du * du + dv * dv + 1e-30)
    du *= scale
    dv *= scale
    total = np.zeros_like(shifted(u, 0, 0))
    for i, j in OFFSETS:
        length = (i * i + j * j) ** 0.5
        total += (i / length) * shifted(dv, i, j) - (j / length) * shifted(du, i, j)
    return total / len(OFFSETS)


def gamma2(u, v):
    u0, v0 = (shifted(uniform_filter(part, 2 * REACH + 1), 0, 0) for part in (u, v))
    total = np.zeros_like(u0)
    for i, j in OFFSETS:
        length = (i * i + j * j) ** 0.5
        du, dv = shifted(u, i, j) - u0, shifted(v, i, j) - v0
        total += ((i / length) * dv - (j / length) * du) / np.sqrt(du * du + dv * dv + 1e-30)
    return total / len(OFFSETS)


def gradient_criteria(u, v):
    (uy, ux), (vy, vx) = np.gradient(u), np.gradient(v)
    stretch, shear, turning = ux - vy, uy + vx, uy * vx
    q = -0.5 * (ux * ux + vy * vy) - turning
    lambda2 = 0.5 * np.abs(ux + vy) * np.sqrt(stretch * stretch + shear * shear) - q
    vorticity = vx - uy
    swirl = np.copysign(np.sqrt(np.maximum(-0.25 * stretch * stretch - turning, 0)), vorticity)
    return vorticity, q, lambda2, swirl


def median_time(work, inputs):
    times = []
    for given in inputs:
        start = time.perf_counter()
        work(*given)
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def load(path):
    return np.loadtxt(path, skiprows=3)


paths = sorted(Path(sys.argv[1]).iterdir())
side = int(sys.argv[2])
frames = [tuple(np.ascontiguousarray(table[:, column].reshape(side, side)) for column in (2, 3)) for table in map(load, paths[:40])] * 5
start = time.perf_counter()
for path in paths:
    load(path)
loading = (time.perf_counter() - start) / len(paths)
print(json.dumps({
    "gammas": median_time(lambda u, v: (gamma1(u, v), gamma2(u, v)), frames),
    "gradients": median_time(gradient_criteria, frames),
    "loading": loading,
}))
