"""Timing for the peers' drivers, done as the benchmarks do it."""

import math
import time
from collections.abc import Callable


def best_time(budget: float, work: Callable[[], object]) -> float:
    """The shortest time of `work` over as many repeats as fit in about `budget` seconds."""
    start, best = time.perf_counter(), math.inf
    while math.isinf(best) or time.perf_counter() - start + best < budget:
        before = time.perf_counter()
        work()
        best = min(best, time.perf_counter() - before)
    return best
