"""fmm3dpy's Stokeslet sum at 1e-6. Prints its seconds and its error: fmm_sum.py N"""

import json
import sys

import fmm3dpy
import numpy as np
from timing import best_time


def main() -> None:
    x, f = np.random.default_rng(1).uniform(-0.5, 0.5, (2, 3, int(sys.argv[1])))
    results = []
    seconds = best_time(2, lambda: results.append(fmm3dpy.stfmm3d(eps=1e-6, sources=x, stoklet=f, ifppreg=1)))
    fast = results[0].pot.reshape(3, -1)[:, :100]
    direct = np.zeros_like(fast)
    for i in range(100):
        d = x[:, [i]] - x
        r = np.linalg.norm(d, axis=0)
        r[i] = np.inf
        direct[:, i] = (f / r + d * (d * f).sum(axis=0) / r**3).sum(axis=1) / (8 * np.pi)
    print(json.dumps([seconds, float(np.linalg.norm(fast - direct) / np.linalg.norm(direct))]))


if __name__ == "__main__":
    main()
