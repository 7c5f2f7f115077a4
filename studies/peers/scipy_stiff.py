"""A stiff filament in NumPy and solve_ivp's implicit methods: scipy_stiff.py PROBLEM.json

Each method runs at ever tighter tolerances until it is accurate enough, and that run is reported.
"""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

Array = NDArray[np.float64]


def velocity(problem: dict[str, Any]) -> Callable[[float, Array], Array]:
    eps = problem["epsilon"]
    count = len(problem["start"]) // 3
    rest = 1 / (count - 1)
    s = np.arange(1, count - 1) * rest
    gravity = np.array(problem["gravity"])[:, None]
    curvature = compile(problem["curvature"], "curvature", "eval")

    def cross(a: Array, b: Array) -> Array:
        return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])

    def rhs(t: float, state: Array) -> Array:
        x = state.reshape(3, -1)
        link = x[:, 1:] - x[:, :-1]
        length = np.sqrt((link * link).sum(axis=0))
        # The energy's gradient in each link, from stretching and then from the joints on both sides.
        pull = link * (problem["stretch"] * (1 / rest - 1 / length))
        a, b = link[:, :-1], link[:, 1:]
        ratio = length[1:] / length[:-1]
        scale = 1 / (length[:-1] * length[1:] + (a * b).sum(axis=0))
        turn = 2 * scale * cross(a, b)
        moment = turn * (problem["bending"] / rest)
        moment[2] -= problem["bending"] * eval(curvature, {"sin": np.sin, "pi": np.pi, "s": s, "t": t})
        work = (moment * turn).sum(axis=0)
        pull[:, :-1] += (2 * cross(b, moment) - (a * ratio + b) * work) * scale
        pull[:, 1:] += (2 * cross(moment, a) - (b / ratio + a) * work) * scale
        f = np.repeat(gravity, count, axis=1)
        f[:, :-1] += pull
        f[:, 1:] -= pull

        d = x[:, :, None] - x[:, None, :]
        square = np.einsum("cij,cij->ij", d, d) + eps * eps
        h2 = 1 / (square * np.sqrt(square))
        u = f @ (h2 * (square + eps * eps)) + np.einsum("cij,ij->ci", d, h2 * np.einsum("cij,cj->ij", d, f))
        return np.asarray(u.ravel() / (8 * np.pi))

    return rhs


def main() -> None:
    problem = json.loads(Path(sys.argv[1]).read_text())
    start, exact = (np.reshape(problem[key], (-1, 3)).T.ravel() for key in ("start", "exact"))
    runs = []
    for method in ("Radau", "BDF", "LSODA"):
        for tolerance in 10.0 ** np.arange(-5, -12.1, -1):
            before = time.perf_counter()
            result = solve_ivp(
                velocity(problem), (0, problem["end"]), start, method, rtol=tolerance, atol=tolerance
            )
            seconds = time.perf_counter() - before
            error = float(np.linalg.norm(result.y[:, -1] - exact))
            if result.success and error <= problem["accuracy"]:
                found = {"method": method, "tolerance": tolerance, "error": error, "seconds": seconds}
                runs.append({**found, "evaluations": result.nfev})
                break
    print(json.dumps(runs))


if __name__ == "__main__":
    main()
