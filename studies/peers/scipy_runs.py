"""A network of springs in NumPy and solve_ivp, over a ladder of tolerances: scipy_runs.py PROBLEM.json"""

import json
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from timing import best_time

Array = NDArray[np.float64]


def velocity(problem: dict[str, Any]) -> Callable[[float, Array], Array]:
    dimension, eps = problem["dimension"], problem["epsilon"]
    first, second = np.array(problem["links"]).T
    rest, stiffness = np.array(problem["springs"]).T

    def rhs(_: float, state: Array) -> Array:
        x = state.reshape(dimension, -1)
        n = x.shape[1]
        link = x[:, second] - x[:, first]
        pull = link * (stiffness * (1 - rest / np.sqrt((link * link).sum(axis=0))))
        f = np.array([np.bincount(first, part, n) - np.bincount(second, part, n) for part in pull])
        d = x[:, :, None] - x[:, None, :]
        square = np.einsum("cij,cij->ij", d, d) + eps * eps
        root = np.sqrt(square)
        if dimension == 2:
            wider = root + eps
            h2 = (wider + eps) / (wider * wider * root)
            h1 = eps * wider * h2 - np.log(wider)
        else:
            h2 = 1 / (square * root)
            h1 = h2 * (square + eps * eps)
        u = f @ h1 + np.einsum("cij,ij->ci", d, h2 * np.einsum("cij,cj->ij", d, f))
        u /= 4 * np.pi * (dimension - 1)
        u[0] += problem["shear"] * x[-1]
        return np.asarray(u.ravel())

    return rhs


def main() -> None:
    problem = json.loads(Path(sys.argv[1]).read_text())
    start, exact = (
        np.reshape(problem[key], (-1, problem["dimension"])).T.ravel() for key in ("start", "exact")
    )
    runs = []
    for method in ("RK45", "DOP853"):
        for tolerance in 10.0 ** np.arange(-3, -11.1, -0.25):
            solve = partial(
                solve_ivp,
                velocity(problem),
                (0, problem["end"]),
                start,
                method,
                rtol=tolerance,
                atol=tolerance,
            )
            result = solve()
            error = float(np.linalg.norm(result.y[:, -1] - exact))
            runs.append(
                {
                    "method": method,
                    "tolerance": tolerance,
                    "error": error,
                    "evaluations": result.nfev,
                    "seconds": best_time(0.1, solve),
                }
            )
    print(json.dumps(runs))


if __name__ == "__main__":
    main()
