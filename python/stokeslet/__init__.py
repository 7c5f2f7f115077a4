"""Stokes flow by the method of regularized Stokeslets, with an estimate of how wrong the result is.

>>> import stokeslet
>>> result = stokeslet.run("shear-circle")
>>> result.positions.shape
(21, 64, 2)

The module `stokeslet.case` has the names of the case format, for building a case in Python.
"""

from . import case
from ._cases import check, gradient, load, resistance, run, save, sweep
from ._flow import forces, mobility_matrix, mobility_operator, pressure, velocity
from ._native import VERSION as __version__
from ._native import InputError
from ._results import Gradient, Record, Result, RunFailed, StokesletWarning

__all__ = [
    "Gradient",
    "InputError",
    "Record",
    "Result",
    "RunFailed",
    "StokesletWarning",
    "__version__",
    "case",
    "check",
    "forces",
    "gradient",
    "load",
    "mobility_matrix",
    "mobility_operator",
    "pressure",
    "resistance",
    "run",
    "save",
    "sweep",
    "velocity",
]
