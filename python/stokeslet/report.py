# Made by python/generate.py from the Rust types. Change those, and run it again.
"""The parts of a result, as in `report.json`. Error means exact minus computed."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ._records import Correctable, Named, Record

__all__ = [
    "Body",
    "Estimate",
    "Goal",
    "Inputs",
    "Matrix",
    "Reference",
    "Report",
    "Resistance",
    "Share",
    "Stability",
    "Summation",
    "Swimmer",
    "TimeError",
    "Tolerance",
    "Width",
]


class Report(Record):
    """The findings of one run.

    Attributes:
        version: The format's version.
        status: How the run ended.
        failure: When and why it failed, and the remedy.
        program: The release of stokeslet that made it.
        name: The scenario's or the case file's name.
        dimension: 2 or 3.
        points: The number of points.
        epsilon: The blob's width ε; None in a report of the first release.
        epsilon_chosen: Whether that was chosen from the spacing of the shapes.
        widths: The widths of all points in their order, if the bodies differ in that.
        method: The method's name.
        steps: The number of steps taken; 0 for one instant.
        end: The time reached.
        warnings: All that the user should know, the estimate's doubts included.
        warning_codes: The code of each of the `warnings`, in the same order.
        estimate: The estimate; None if it was turned off or could not be made.
        tolerance: Present for a run to a tolerance.
        stability: None if it was not measured: `Local` steps with no estimate need no such watch.
        summation: How the sum over points was done.
        bodies: Each body at the end.
        swimmers: Each swimmer over the run.
        goals: Each of the case's `output.goals`.
        mean_pressure_gradient: If the fluid repeats along every axis: the mean pressure gradient at the
            end, as computed. It is the net force on the fluid over the cell's volume.
    """

    __slots__ = ()

    version: int
    status: str
    failure: str | None
    program: str
    name: str
    dimension: int
    points: int
    epsilon: float | None
    epsilon_chosen: bool
    widths: list[Width]
    method: str
    steps: int
    end: float
    warnings: list[str]
    warning_codes: list[str]
    estimate: Estimate | None
    tolerance: Tolerance | None
    stability: Stability | None
    summation: Summation
    bodies: Named[Body]
    swimmers: Named[Swimmer]
    goals: list[Goal]
    mean_pressure_gradient: NDArray[np.float64] | None


class Goal(Correctable):
    """One of a case's `output.goals`. A value that is not finite is absent.

    Attributes:
        goal: The goal, in words.
        value: Its computed value at the end.
        error: The exact value less that one; only the time error where there is no `uncertainty`. None
            if it is not estimated.
        uncertainty: A bound on the distance from `value + error` to the exact value; None if the
            spatial error is not estimated.
        reliable: Whether there is an `error`, and no `doubts`.
        doubts: The reasons not to trust that error.
        doubt_codes: The code of each of the `doubts`, in the same order.
        note: What the error leaves out, or why there is none.
        values: The computed value at each frame; for an average, that up to the frame.
        errors: The estimated error at each frame, which is checked only at the last. Empty where it is
            not known: for an average, a force or a velocity, or in doubt.
    """

    __slots__ = ()

    goal: str
    value: float | None
    error: float | None
    uncertainty: float | None
    reliable: bool
    doubts: list[str]
    doubt_codes: list[str]
    note: str | None
    values: NDArray[np.float64]
    errors: NDArray[np.float64]


class Swimmer(Record):
    """A swimmer's means over the run, or its values at one instant. They are as computed, with no
    correction.

    Attributes:
        name: The name of the body whose frame it has.
        bodies: The names of all its bodies.
        velocity: The velocity of the first one's centroid.
        spin: The angular velocity of its frame; one number in 2D.
        power: The rate at which all its bodies work on the fluid. That includes the fluid within a
            surface that slips or bends.
    """

    __slots__ = ()

    name: str
    bodies: list[str]
    velocity: NDArray[np.float64]
    spin: NDArray[np.float64]
    power: float


class Estimate(Correctable):
    """How wrong the result is.

    Attributes:
        goal: The goal, in words.
        value: The goal's computed value; None for `ErrorNorm` and `Random`.
        error: `time.total` plus `space`.
        time: The error from time stepping.
        time_note: Why `time` lacks the paper's three terms, if they were asked for.
        space: The error from ε and the spacing; None if only time stepping is covered.
        uncertainty: A bound on the distance from `value + error` to the exact value, or for a norm from
            `error` to the true one; None where `space` is.
        reference: Present if `space` is that of solids or lines.
        space_note: Why the spatial error of bodies that are solved for is not estimated, or what
            `space` leaves out.
        regularization: The paper's regularization term, which is no part of `error`.
        reliable: Whether there are no `doubts`.
        doubts: The reasons not to trust the estimate.
        doubt_codes: The code of each of the `doubts`, in the same order.
        negligible_below: Present if `error` is lost in rounding. It then has no digit of its own, and
            is below this.
        check: The error that a finer solve found, if one was made.
        inputs: What the case's `estimate.inputs` leave uncertain. It is no part of `error` or of
            `uncertainty`.
        epsilon_effect: How far `value` moves, to first order, if all blobs are 10 % wider. It is
            present where `space` is not estimated and the adjoint is solved.
        values: The goal's computed value at each frame, or that of what it averages. Empty if it has no
            value, and in older reports.
        errors: The estimated error at each frame, which is checked only at the last. Empty where it is
            not known: for an average, a force or a velocity, or in doubt.
    """

    __slots__ = ()

    goal: str
    value: float | None
    error: float
    time: TimeError
    time_note: str | None
    space: float | None
    uncertainty: float | None
    reference: Reference | None
    space_note: str | None
    regularization: float | None
    reliable: bool
    doubts: list[str]
    doubt_codes: list[str]
    negligible_below: float | None
    check: float | None
    inputs: Inputs | None
    epsilon_effect: float | None
    values: NDArray[np.float64]
    errors: NDArray[np.float64]


class Inputs(Record):
    """What the uncertain numbers of a case do to its goal, to first order and if they are independent.

    Attributes:
        total: The root sum of squares of the shares.
        shares: Each input's share, from the largest down.
        reliable: Whether neither the derivatives nor the estimate are in doubt.
    """

    __slots__ = ()

    total: float
    shares: list[Share]
    reliable: bool


class Share(Record):
    """What one uncertain input does to a goal.

    Attributes:
        path: The input's path.
        sigma: Its standard deviation; for a vector or a table, that of each entry.
        derivative: The goal's derivative by it; None for a vector or a table.
        share: `sigma` times the size of the derivative, or times the Euclidean norm of all.
    """

    __slots__ = ()

    path: str
    sigma: float
    derivative: float | None
    share: float


class Reference(Record):
    """The ever finer solves that an error is measured against: of true solids, tubes and sheets, or of
    filaments at their best spacing.

    Attributes:
        sources: The number of sources on each level; with no solids, that of points.
        slip: The slip that the last level leaves on the surfaces, over the velocity that the solids
            cause there.
        precision: The uncertainty that was asked for.
        stopped_by: What ended the refinement short of its aim.
        ends: Only in older reports, which measured filaments against other blobs: the part of the
            uncertainty that came from how those end a line.
        against: What was solved, such as "true tubes". Older reports do not say.
        is_at_its_limit: Whether the uncertainty is down to what no finer solve removes, so that a
            `precision` would not help.
        poor_spacing: The spacing over ε of a line whose blobs would be nearer to its tube at another;
            None if there is no such line.
    """

    __slots__ = ()

    sources: NDArray[np.int64]
    slip: float
    precision: float | None
    stopped_by: str | None
    ends: float | None
    against: str | None
    is_at_its_limit: bool
    poor_spacing: float | None


class TimeError(Record):
    """The error from time stepping. The three terms are absent with `split: false`, and for the implicit
    method.

    Attributes:
        residual: From the polynomial's degree.
        explicit: From extrapolating to the stages.
        quadrature: From the method's quadrature rule.
        total: The whole time error, computed apart from the terms.
        unassigned: The part of `total` that the shares of the steps and points leave over. It is
            present where the implicit method has made such shares.
    """

    __slots__ = ()

    residual: float | None
    explicit: float | None
    quadrature: float | None
    total: float
    unassigned: float | None


class Tolerance(Record):
    """A run to a tolerance.

    Attributes:
        requested: What was asked for.
        met: Whether it was delivered.
        passes: The number of steps in each pass.
    """

    __slots__ = ()

    requested: float
    met: bool
    passes: NDArray[np.int64]


class Stability(Record):
    """The step against the method's stability region, over all sampled times.

    Attributes:
        stable: Whether every sampled step was within it.
        spectral_radius: The Jacobian's largest spectral radius.
        stable_step: The largest stable step; None if no mode limits it.
        stable_steps: A number of equal steps that would be stable, with a margin.
    """

    __slots__ = ()

    stable: bool
    spectral_radius: float
    stable_step: float | None
    stable_steps: int | None


class Summation(Record):
    """How the sum over points was done.

    Attributes:
        method: `direct` or `fast`.
        accuracy: The accuracy asked of a fast sum.
        measured_error: The sum's error against direct sums, over the velocity. Each is a root mean
            square over sampled points, at the sampled time where it is largest.
        greens_function: The accuracy asked of the Green's function of a slit or a periodic cell.
    """

    __slots__ = ()

    method: str
    accuracy: float | None
    measured_error: float | None
    greens_function: float | None


class Width(Record):
    """Some consecutive points whose blobs have one width.

    Attributes:
        points: Their number.
        epsilon: Their ε.
    """

    __slots__ = ()

    points: int
    epsilon: float


class Body(Record):
    """A body at the end of the run.

    Attributes:
        name: The body's name.
        points: The body's number of points.
        centroid: The mean of its points.
        velocity: The mean of their velocities.
        spin: The angular velocity of the rigid motion that is nearest to theirs; one number in 2D. It
            is None for a single point, and in 3D for a straight line.
        force: The force that it exerts on the fluid. The fluid's force on it is the opposite.
        torque: The torque that it exerts on the fluid, about its centroid; one number in 2D.
    """

    __slots__ = ()

    name: str
    points: int
    centroid: NDArray[np.float64]
    velocity: NDArray[np.float64]
    spin: NDArray[np.float64] | None
    force: NDArray[np.float64]
    torque: NDArray[np.float64]


class Resistance(Record):
    """The loads that solids exert on a fluid at rest for each of their motions, and the inverse. Printing
    it gives both as tables.  Rows and columns go solid by solid: along each axis and then about each,
    or in 2D about z alone.

    Attributes:
        version: The format's version.
        name: The scenario's or the case file's name.
        dimension: 2 or 3.
        epsilon: The blob's width ε in the computed matrices.
        bodies: The solids' names.
        about: For each, the point whose velocity is meant, and about which its torque is taken.
        resistance: Forces and torques, from velocities and spins.
        mobility: Velocities and spins, from forces and torques.
        reference: Present if the matrices are corrected. Its `precision` is a share of the diagonal.
        reliable: Whether they are corrected, and their uncertainties can be trusted.
        warnings: All that the user should know, with the reasons if they are not.
        warning_codes: The code of each of the `warnings`, in the same order.
    """

    __slots__ = ()

    version: int
    name: str
    dimension: int
    epsilon: float
    bodies: list[str]
    about: NDArray[np.float64]
    resistance: Matrix
    mobility: Matrix
    reference: Reference | None
    reliable: bool
    warnings: list[str]
    warning_codes: list[str]


class Matrix(Record):
    """A symmetric matrix, row by row.

    Attributes:
        computed: The matrix as the case's points and ε give it.
        corrected: For the true solids.
        uncertainty: A bound on the error of each corrected entry.
    """

    __slots__ = ()

    computed: NDArray[np.float64]
    corrected: NDArray[np.float64] | None
    uncertainty: NDArray[np.float64] | None
