"""Settling spheres, by SciPy's GMRES over a NumPy sum. Takes a JSON file, and prints JSON."""

import json
import sys
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.linalg import LinearOperator, gmres

Array = NDArray[np.float64]

# This many rows of pairs at a time stay in the cache.
ROWS = 8


def velocity(x: Array, f: Array, epsilon: float) -> Array:
    """The sum, with its inner products as matrix products."""
    u = np.empty_like(x)
    squares = (x * x).sum(axis=1)
    moments = (f * x).sum(axis=1)
    for first in range(0, len(x), ROWS):
        rows = slice(first, first + ROWS)
        s = (squares[rows, None] + epsilon**2) + squares - 2 * x[rows] @ x.T
        h2 = 1 / (s * np.sqrt(s))
        along = (x[rows] @ f.T - moments) * h2
        u[rows] = ((s + epsilon**2) * h2) @ f + along.sum(axis=1)[:, None] * x[rows] - along @ x
    return u / (8 * np.pi)


def main() -> None:
    problem = json.loads(Path(sys.argv[1]).read_text())
    start = time.perf_counter()
    x = np.reshape(problem["points"], (-1, 3))
    x -= x.mean(axis=0)
    spheres, epsilon = problem["spheres"], problem["epsilon"]
    arms = x[: len(x) // spheres] - x[: len(x) // spheres].mean(axis=0)
    size = arms.size
    rigid = np.stack(
        [np.tile(e, len(arms)) for e in np.eye(3)] + [np.cross(e, arms).ravel() for e in np.eye(3)], 1
    )
    own = np.stack([velocity(arms, unit.reshape(-1, 3), epsilon).ravel() for unit in np.eye(size)])
    inverse = np.linalg.inv(np.block([[own, -rigid], [-rigid.T, np.zeros((6, 6))]]))
    products = 0

    def preconditioned(vector: Array) -> Array:
        nonlocal products
        products += 1
        unknowns = vector.reshape(spheres, -1) @ inverse.T
        forces, motions = unknowns[:, :size], unknowns[:, size:]
        u = velocity(x, forces.reshape(-1, 3), epsilon).reshape(spheres, -1)
        return np.hstack([u - motions @ rigid.T, -forces @ rigid]).ravel()

    right = np.zeros((spheres, size + 6))
    right[:, size + 2] = 1
    operator = LinearOperator((right.size, right.size), preconditioned, dtype=float)
    solution, _ = gmres(operator, right.ravel(), rtol=1e-12, restart=100, maxiter=1)
    first = inverse @ solution[: size + 6]
    seconds = time.perf_counter() - start
    print(json.dumps({"seconds": seconds, "products": products, "velocity": first[size : size + 3].tolist()}))


if __name__ == "__main__":
    main()
