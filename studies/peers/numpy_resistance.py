"""A body's resistance matrix by one dense solve of its blobs: numpy_resistance.py PROBLEM.json"""

import json
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from timing import best_time

Array = NDArray[np.float64]


def resistance(x: Array, eps: float) -> Array:
    """For points in rows, about the origin, at a viscosity of 1."""
    n = len(x)
    d = x.T[:, :, None] - x.T[:, None, :]
    square = np.einsum("cij,cij->ij", d, d) + eps * eps
    h2 = 1 / (8 * np.pi * square * np.sqrt(square))
    mobility = np.empty((3, n, 3, n))
    for a in range(3):
        for b in range(a + 1):
            mobility[a, :, b] = mobility[b, :, a] = h2 * d[a] * d[b]
        mobility[a, :, a] += h2 * (square + eps * eps)
    shifts = [np.repeat(axis, n) for axis in np.eye(3)]
    turns = [np.cross(axis, x).T.ravel() for axis in np.eye(3)]
    motions = np.array(shifts + turns).T
    return np.asarray(motions.T @ np.linalg.solve(mobility.reshape(3 * n, 3 * n), motions))


def main() -> None:
    problem = json.loads(Path(sys.argv[1]).read_text())
    x, eps = np.reshape(problem["points"], (-1, 3)), problem["epsilon"]
    diagonal = np.diag(resistance(x, eps)).tolist()
    print(json.dumps({"diagonal": diagonal, "seconds": best_time(3.0, lambda: resistance(x, eps))}))


if __name__ == "__main__":
    main()
