"""The velocity sum in tuned Numba. Prints ordered pairs a second: numba_sum.py DIMENSION N"""

import sys

import numpy as np
from numba import njit
from numpy.typing import NDArray
from timing import best_time

Array = NDArray[np.float64]
EPS = 0.01


@njit(fastmath=True, error_model="numpy")
def space(x: Array, f: Array, u: Array) -> None:
    for i in range(x.shape[1]):
        sx = sy = sz = 0.0
        for k in range(x.shape[1]):
            dx, dy, dz = x[0, i] - x[0, k], x[1, i] - x[1, k], x[2, i] - x[2, k]
            square = dx * dx + dy * dy + dz * dz + EPS * EPS
            h2 = 1 / (square * np.sqrt(square))
            h1, radial = h2 * (square + EPS * EPS), h2 * (dx * f[0, k] + dy * f[1, k] + dz * f[2, k])
            sx += h1 * f[0, k] + radial * dx
            sy += h1 * f[1, k] + radial * dy
            sz += h1 * f[2, k] + radial * dz
        u[0, i], u[1, i], u[2, i] = sx, sy, sz


@njit(fastmath=True, error_model="numpy")
def plane(x: Array, f: Array, u: Array) -> None:
    for i in range(x.shape[1]):
        sx = sy = 0.0
        for k in range(x.shape[1]):
            dx, dy = x[0, i] - x[0, k], x[1, i] - x[1, k]
            root = np.sqrt(dx * dx + dy * dy + EPS * EPS)
            wider = root + EPS
            h2 = (wider + EPS) / (wider * wider * root)
            h1, radial = EPS * wider * h2 - np.log(wider), h2 * (dx * f[0, k] + dy * f[1, k])
            sx += h1 * f[0, k] + radial * dx
            sy += h1 * f[1, k] + radial * dy
        u[0, i], u[1, i] = sx, sy


def main() -> None:
    dimension, n = map(int, sys.argv[1:])
    x, f, u = np.random.default_rng(1).uniform(-0.5, 0.5, (3, dimension, n))
    velocity = plane if dimension == 2 else space
    velocity(x, f, u)
    print(n * n / best_time(1.5, lambda: velocity(x, f, u)))


if __name__ == "__main__":
    main()
