"""Times `stokeslet.velocity` on N random points in 3D, and prints the best time in seconds."""

import sys

import numpy as np
import stokeslet
from timing import best_time

x, f = np.random.default_rng(1).random((2, int(sys.argv[1]), 3))
print(best_time(2, lambda: stokeslet.velocity(x, x, f, epsilon=0.01)))
