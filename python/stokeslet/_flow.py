"""The flow of point forces, for scripts that do their own time stepping."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from ._arrays import Array, places, rows
from ._native import Mobility

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator

Wall = tuple[str, float] | None
Cavity = tuple[Sequence[float], float] | None
Slit = tuple[str, float, float] | None
Period = Sequence[float] | None


def velocity(
    targets: ArrayLike,
    sources: ArrayLike,
    forces: ArrayLike,
    epsilon: float,
    *,
    viscosity: float = 1.0,
    wall: Wall = None,
    cavity: Cavity = None,
    fast: float | None = None,
    outer_length: float | None = None,
    slit: Slit = None,
    period: Period = None,
) -> Array:
    """The fluid's velocity at `targets`, where blobs of width `epsilon` at `sources` exert `forces` on it.

    `sources` and `forces` have one row of two or three numbers for each point. `targets` may have any shape
    that ends in the coordinates, and the result has the same. It is zero outside the fluid.

    Args:
        viscosity: The fluid's dynamic viscosity.
        wall: A plane with no slip, as in `("z", 0.0)`. The fluid is where that coordinate is larger.
        cavity: The centre and the radius of a sphere with no slip, which holds the fluid. In 3D only.
        fast: The relative accuracy of the fast sum, such as 1e-6. It pays from some ten thousand points. By
            default every pair is summed, to full precision.
        outer_length: In 2D free space, the length L in the Stokeslet's -ln(r/L). It is 1 by default.
        slit: Two planes with no slip, as in `("z", 0.0, 4.0)`. The fluid is between them.
        period: The lengths after which all repeats: one for each axis along the wall or the slit, or else
            one for every axis. With a `slit` or a `period`, full precision is 1e-11, and `fast` sets another.
    """
    mobility = Mobility(
        rows(sources, "sources"), epsilon, viscosity, wall, cavity, fast, outer_length, slit, period
    )
    at, shape = places(targets, "targets")
    return mobility.velocity(at, rows(forces, "forces")).reshape(*shape, at.shape[1])


def pressure(
    targets: ArrayLike,
    sources: ArrayLike,
    forces: ArrayLike,
    epsilon: float,
    *,
    viscosity: float = 1.0,
    wall: Wall = None,
    cavity: Cavity = None,
    fast: float | None = None,
    outer_length: float | None = None,
    slit: Slit = None,
    period: Period = None,
) -> Array:
    """The pressure at each of the `targets`, with the arguments of `velocity`. It is always summed to full
    precision.
    """
    mobility = Mobility(
        rows(sources, "sources"), epsilon, viscosity, wall, cavity, fast, outer_length, slit, period
    )
    at, shape = places(targets, "targets")
    return mobility.pressure(at, rows(forces, "forces")).reshape(shape)


def forces(
    sources: ArrayLike,
    velocities: ArrayLike,
    epsilon: float,
    *,
    viscosity: float = 1.0,
    wall: Wall = None,
    cavity: Cavity = None,
    fast: float | None = None,
    outer_length: float | None = None,
    slit: Slit = None,
    period: Period = None,
) -> Array:
    """The forces on the fluid that give the `sources` these `velocities`. The other arguments are those of
    `velocity`.
    """
    mobility = Mobility(
        rows(sources, "sources"), epsilon, viscosity, wall, cavity, fast, outer_length, slit, period
    )
    return mobility.forces(rows(velocities, "velocities"))


def mobility_matrix(
    sources: ArrayLike,
    epsilon: float,
    *,
    viscosity: float = 1.0,
    wall: Wall = None,
    cavity: Cavity = None,
    fast: float | None = None,
    outer_length: float | None = None,
    slit: Slit = None,
    period: Period = None,
) -> Array:
    """The symmetric matrix M for which `M @ forces.ravel()` is the velocity of the `sources`, ravelled too.

    The other arguments are those of `velocity`. Its entries always have full precision.
    """
    mobility = Mobility(
        rows(sources, "sources"), epsilon, viscosity, wall, cavity, fast, outer_length, slit, period
    )
    return mobility.matrix()


def mobility_operator(
    sources: ArrayLike,
    epsilon: float,
    *,
    viscosity: float = 1.0,
    wall: Wall = None,
    cavity: Cavity = None,
    fast: float | None = None,
    outer_length: float | None = None,
    slit: Slit = None,
    period: Period = None,
) -> "LinearOperator":
    """A SciPy `LinearOperator` that takes `forces.ravel()` to the ravelled velocities of the `sources`.

    It stores no matrix. The other arguments are those of `velocity`.
    """
    # SciPy is slow to import, and nothing else needs it.
    from scipy.sparse.linalg import LinearOperator

    points = rows(sources, "sources").copy()
    mobility = Mobility(points, epsilon, viscosity, wall, cavity, fast, outer_length, slit, period)

    def product(vector: Array) -> Array:
        return mobility.velocity(points, rows(vector.reshape(points.shape), "forces")).ravel()

    return LinearOperator((points.size, points.size), matvec=product, rmatvec=product, dtype=float)
