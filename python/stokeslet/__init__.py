"""Stokes flow by the method of regularized Stokeslets, with an estimate of how wrong the result is.

>>> import stokeslet
>>> result = stokeslet.run("shear-circle")
>>> result.positions.shape
(21, 64, 2)

The module `stokeslet.case` has the names of the case format, for building a case in Python. The module
`stokeslet.report` has the classes of a result's parts, such as its `estimate`.
"""

from . import case, report
from ._cases import check, gradient, load, resistance, run, save, sweep
from ._flow import forces, mobility_matrix, mobility_operator, pressure, velocity
from ._native import VERSION as __version__
from ._native import InputError
from ._records import Record, StokesletWarning
from ._results import Check, Gradient, Result, RunFailed, Sweep

__all__ = [
    "Check",
    "Gradient",
    "InputError",
    "Record",
    "Result",
    "RunFailed",
    "StokesletWarning",
    "Sweep",
    "__version__",
    "case",
    "check",
    "forces",
    "gradient",
    "load",
    "mobility_matrix",
    "mobility_operator",
    "pressure",
    "report",
    "resistance",
    "run",
    "save",
    "sweep",
    "velocity",
]
