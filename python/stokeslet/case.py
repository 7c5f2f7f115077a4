# Made by python/generate.py from the Rust types. Change those, and run it again.
# mypy: disable-error-code="overload-cannot-match"
"""The names of the case format, as functions that build a case.

`from` is written `from_`. A name that takes no values needs no brackets, and may be text: `Rk4` or `"Rk4"`.
Where a table is expected, an array stands for `List` and a path for `File`.
"""

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from types import EllipsisType as _Default
from typing import overload

from numpy.typing import ArrayLike

from ._ron import Value
from ._ron import named as _named
from ._ron import value as _value

__all__ = [
    "Above",
    "Algebraic",
    "All",
    "Angle",
    "ArcLength",
    "Area",
    "At",
    "Auto",
    "Below",
    "Bending",
    "Body",
    "CaoPetzold",
    "Case",
    "Centroid",
    "Chain",
    "Circle",
    "Clamped",
    "ClampedTo",
    "Cloud",
    "Comma",
    "Constant",
    "Container",
    "Continuum",
    "Cortez",
    "Curvature",
    "Curve",
    "Custom",
    "Deformation",
    "Direct",
    "Discrete",
    "Distance",
    "DormandPrince",
    "Edges",
    "Ellipsoid",
    "Energy",
    "ErrorNorm",
    "Estimate",
    "Euler",
    "External",
    "Fast",
    "Fiber",
    "Filament",
    "File",
    "FirstShape",
    "Fixed",
    "Fluid",
    "FluidVelocity",
    "Flux",
    "Force",
    "Formula",
    "Free",
    "GaussianProcess",
    "Gmres",
    "Gravity",
    "Grid",
    "Heun",
    "Hinged",
    "HingedTo",
    "Hooke",
    "Implicit",
    "InOrder",
    "Inclination",
    "Initial",
    "Length",
    "Line",
    "Linear",
    "LinearBeams",
    "List",
    "Local",
    "Loop",
    "Lu",
    "Magnet",
    "Matrices",
    "Maxwell",
    "Mean",
    "Membrane",
    "Mesh",
    "Midpoint",
    "Misfit",
    "Nearest",
    "NeoHookean",
    "Output",
    "Place",
    "Point",
    "Poiseuille",
    "Position",
    "Power",
    "Prescribed",
    "Random",
    "RedCell",
    "Repulsion",
    "Rigid",
    "Rk3",
    "Rk4",
    "Rk6",
    "Rotate",
    "Rotation",
    "Shapes",
    "Shear",
    "Shifted",
    "Skalak",
    "Slit",
    "Spatial",
    "Sphere",
    "Spin",
    "Springs",
    "Straight",
    "Strain",
    "Stresslet",
    "Surface",
    "Swimming",
    "Table",
    "Tension",
    "Tether",
    "Time",
    "TimeAverage",
    "Tolerance",
    "Torque",
    "TorsionalBeams",
    "Tracer",
    "Translate",
    "Tube",
    "Uniform",
    "Velocity",
    "Volume",
    "Wall",
    "White",
    "Within",
    "X",
    "Y",
    "Z",
]

_File = str | PathLike[str]
_Struct = Value | dict[str, object]
_Choice = Value | Callable[[], Value] | str
_Table = _Choice | ArrayLike | _File


def Above(axis: _Choice, at: float) -> Value:
    """As `Selection`: The points that start with the coordinate `axis` at least `at`."""
    return _value("Above", axis=axis, at=at)


def Algebraic() -> Value:
    """As `Blob`: The algebraic blob; 2D only."""
    return _value("Algebraic")


def All() -> Value:
    """As `Selection`: Every one."""
    return _value("All")


def Angle(value: str, /) -> Value:
    """As `Movement`: For a `Line`: its tangent's angle about z from its own direction, as a formula in s
    and t. It keeps its first point and its length, and starts in the shape of t = 0.
    """
    return _value("Angle", value)


def ArcLength() -> Value:
    """As `Weights`: Half the current length of the sides that meet at the point."""
    return _value("ArcLength")


@overload
def Area() -> Value: ...
@overload
def Area(body: str) -> Value: ...
def Area(*unnamed: object, **fields: object) -> Value:
    """As `Weights`: The point's share of the starting area, for a mesh or a shape; in 2D, of a shape's
    length.

    As `Goal`: The signed area inside a closed body in 2D.
    """
    return _value("Area", *unnamed, **fields)


def At(value: _Table, /) -> Value:
    """As `Copies`: A shift in each row."""
    return _value("At", value)


def Auto() -> Value:
    """As `Matching`: `Mean` if every frame has one point, `InOrder` if every frame has as many as the
    body, and otherwise `Nearest`.

    As `Against`: `Continuum` where it applies and, for solids, takes no more than a fixed amount of
    work; otherwise `Discrete`.

    As `Summation`: Direct, or fast at an accuracy of 1e-6 where that saves much time. The Green's
    function of a slit or a periodic cell is good to 1e-8.

    As `Solver`: By size.
    """
    return _value("Auto")


def Below(axis: _Choice, at: float) -> Value:
    """As `Selection`: The points that start with the coordinate `axis` at most `at`."""
    return _value("Below", axis=axis, at=at)


def Bending(along: _Choice, stiffness: float, curvature: _Choice | _Default = ...) -> Value:
    """As `Force`: Bending `along` the points, with the modulus `stiffness` and a rest `curvature`."""
    return _value("Bending", along=along, stiffness=stiffness, curvature=curvature)


def Body(
    name: str,
    points: _Table,
    place: _Struct | None | _Default = ...,
    weights: _Table | _Default = ...,
    forces: Sequence[_Choice] | _Default = ...,
    motion: _Choice | _Default = ...,
    copies: _Choice | None | _Default = ...,
    epsilon: float | None | _Default = ...,
    radius: float | None | _Default = ...,
) -> Value:
    """A set of points with their forces.
    name: What goals and interactions call it.
    points: Where it starts.
    place: How its points are scaled, turned and shifted before anything else reads them.
    weights: What each point's force is multiplied by.
    forces: The forces on its points.
    motion: How it moves.
    copies: Shifted copies that take its place. A goal takes all of them together, or one as
      `"name[3]"`.
    epsilon: The width of its blobs, in place of the fluid's.
    radius: For a line in 3D, the radius of the tube that it stands for, in place of the fluid's ε.
      Its own is `radius √e`.
    """
    return _value(
        "Body",
        name=name,
        points=points,
        place=place,
        weights=weights,
        forces=forces,
        motion=motion,
        copies=copies,
        epsilon=epsilon,
        radius=radius,
    )


def CaoPetzold() -> Value:
    """As `Samples`: Cao and Petzold's estimate of the error's norm."""
    return _value("CaoPetzold")


def Case(
    fluid: _Struct | _Default = ...,
    bodies: Sequence[_Struct] | _Default = ...,
    interactions: Sequence[_Choice] | _Default = ...,
    time: _Struct | _Default = ...,
    estimate: _Struct | None | _Default = ...,
    output: _Struct | _Default = ...,
    parameters: Mapping[str, float] | _Default = ...,
) -> Value:
    """A problem, its discretization, and what to estimate.
    fluid: The fluid.
    bodies: What is in it.
    interactions: Forces between bodies.
    time: The time stepping. A case file that leaves it out has `Time::instant`.
    estimate: The error estimate; `None` turns it off.
    output: What to save beside the final state.
    parameters: Numbers that every formula may use by their names.
    """
    return _value(
        "Case",
        fluid=fluid,
        bodies=bodies,
        interactions=interactions,
        time=time,
        estimate=estimate,
        output=output,
        parameters=parameters,
    )


def Centroid(body: str, axis: _Choice) -> Value:
    """As `Goal`: One coordinate of the mean of a body's points."""
    return _value("Centroid", body=body, axis=axis)


def Chain() -> Value:
    """As `Links`: Each to the next.

    As `Topology`: Open.
    """
    return _value("Chain")


def Circle(center: ArrayLike, radius: float, count: int) -> Value:
    """As `Points`: Anticlockwise from the x axis; with a centre in 3D, parallel to the x-y plane."""
    return _value("Circle", center=center, radius=radius, count=count)


def Clamped() -> Value:
    """As `End`: It keeps its place and its direction."""
    return _value("Clamped")


def ClampedTo(value: str, /) -> Value:
    """As `End`: It keeps its place and its direction on the body of this name, which takes its force and
    its moment.
    """
    return _value("ClampedTo", value)


def Cloud(min: ArrayLike, max: ArrayLike, count: int, seed: int) -> Value:
    """As `Points`: Uniformly random in the box from `min` to `max`."""
    return _value("Cloud", min=min, max=max, count=count, seed=seed)


def Comma() -> Value:
    """As `Decimal`: 1,5"""
    return _value("Comma")


def Constant(value: float, /) -> Value:
    """As `Curvature`: One curvature along the whole curve."""
    return _value("Constant", value)


def Container() -> Value:
    """As `Motion`: Not at all: it is a closed shape with the fluid inside. The other bodies' flow vanishes
    on it, and the background flow passes unchanged.
    """
    return _value("Container")


def Continuum() -> Value:
    """As `Against`: Smooth membranes, or solids with no slip on their true surfaces: the limit of ε → 0."""
    return _value("Continuum")


def Cortez() -> Value:
    """As `Blob`: Cortez (2001) in 2D; Cortez, Fauci and Medovikov (2005) in 3D."""
    return _value("Cortez")


def Curvature(value: str, /) -> Value:
    """As `Movement`: For a `Line`: its curvature about z, as a formula in s and t. It keeps its first
    point, its direction there and its length, and starts in the shape of t = 0.
    """
    return _value("Curvature", value)


def Curve(
    coordinates: Sequence[str | float], from_: float, to: float, count: int, closed: bool | _Default = ...
) -> Value:
    """As `Points`: A formula in s for each coordinate, at even steps of s. A `closed` curve leaves out s =
    `to`.
    """
    return _value("Curve", coordinates=coordinates, from_=from_, to=to, count=count, closed=closed)


def Custom(name: str, parameters: Mapping[str, float] | _Default = ...) -> Value:
    """As `Goal`: A goal that a linked crate has registered under this `name`.

    As `Flow`: A flow that a linked crate has registered.
      name: The name under which the flow is registered.
      parameters: The numbers that the flow takes.

    As `Force`: A force that a linked crate has registered under this `name`.
    """
    return _value("Custom", name=name, parameters=parameters)


def Deformation(body: str) -> Value:
    """As `Goal`: Taylor's `(L - B)/(L + B)` of a closed body in 3D, with the longest and the shortest axis
    of the ellipsoid that has the second moments of its volume.
      body: The body's name.
    """
    return _value("Deformation", body=body)


def Direct() -> Value:
    """As `Summation`: Every pair, to full precision. That of a slit or a periodic cell is 1e-11."""
    return _value("Direct")


def Discrete() -> Value:
    """As `Against`: The same points and ε, with no time error."""
    return _value("Discrete")


def Distance(from_: tuple[str, int], to: tuple[str, int]) -> Value:
    """As `Goal`: The distance between two points, each a body's name and a number."""
    return _value("Distance", from_=from_, to=to)


def DormandPrince() -> Value:
    """As `Method`: The pair of Dormand and Prince, order 5."""
    return _value("DormandPrince")


def Edges() -> Value:
    """As `Links`: The edges of the mesh that the points come from."""
    return _value("Edges")


def Ellipsoid(center: ArrayLike, semi_axes: ArrayLike, count: int) -> Value:
    """As `Points`: Even points on an ellipsoid or an ellipse.
    center: The ellipsoid's centre.
    semi_axes: Half its length along each axis.
    count: The number of points.
    """
    return _value("Ellipsoid", center=center, semi_axes=semi_axes, count=count)


def Energy() -> Value:
    """As `Goal`: The elastic energy of all bodies."""
    return _value("Energy")


def ErrorNorm() -> Value:
    """As `Goal`: The Euclidean norm of the error over all coordinates. At one instant the positions have
    none, and the first solid's main force, torque, velocity or spin takes its place.
    """
    return _value("ErrorNorm")


def Estimate(
    goal: _Choice | _Default = ...,
    against: _Choice | _Default = ...,
    split: bool | _Default = ...,
    projection: _Choice | _Default = ...,
    adjoint: _Choice | _Default = ...,
    degree: int | None | _Default = ...,
    verify: bool | None | _Default = ...,
    precision: float | None | _Default = ...,
    inputs: Mapping[str, float] | _Default = ...,
) -> Value:
    """What error to estimate, and how.
    goal: The quantity whose error is estimated.
    against: What counts as the exact solution.
    split: Whether to split the error into terms, steps and points.
    projection: The stage projection of the split.
    adjoint: The method of the backward solve.
    degree: The degree of the reconstruction, if not the method's own.
    verify: Whether to check the estimate by a finer solve. By default: if that is cheap, or there is
      cause.
    precision: The uncertainty to which the reference of solids, lines or surfaces is refined, in the
      goal's units.
    inputs: How well some numbers of the case are known: a standard deviation for each path of a
      setting.
    """
    return _value(
        "Estimate",
        goal=goal,
        against=against,
        split=split,
        projection=projection,
        adjoint=adjoint,
        degree=degree,
        verify=verify,
        precision=precision,
        inputs=inputs,
    )


def Euler() -> Value:
    """As `Method`: Order 1."""
    return _value("Euler")


def External(value: Sequence[str | float], /) -> Value:
    """As `Force`: On every point, a formula in x, y, z and t for each component."""
    return _value("External", value)


def Fast(value: float, /) -> Value:
    """As `Summation`: Far pairs by interpolation, to this relative accuracy."""
    return _value("Fast", value)


def Fiber(value: float, /) -> Value:
    """As `Law`: `l² E (L/l - 1)`."""
    return _value("Fiber", value)


def Filament(
    stretch: float,
    bending: float,
    curvature: _Choice | _Default = ...,
    load: ArrayLike | _Default = ...,
    start: _Choice | _Default = ...,
    end: _Choice | _Default = ...,
    twisting: float | None | _Default = ...,
) -> Value:
    """As `Force`: A thin elastic rod through the points, in their order.
    stretch: The tension for a unit of strain: Young's modulus times the cross-section.
    bending: The moment for a unit of curvature.
    curvature: The rest curvature κ₀, and the rest twist τ₀.
    load: A force on each unit of length; none by default.
    start: How its first point is held.
    end: How its last point is held.
    twisting: The moment for a unit of twist, in 3D; by default 2/3 of `bending`, as for a round rod
      that keeps its volume.
    """
    return _value(
        "Filament",
        stretch=stretch,
        bending=bending,
        curvature=curvature,
        load=load,
        start=start,
        end=end,
        twisting=twisting,
    )


def File(value: _File, /) -> Value:
    """As `Weights`: A table with one column, or with the column `weight`.

    As `Links`: A table with two columns, or with the columns `i` and `j`.

    As `Rest`: A table with one column, or with the column `rest`; or a mesh with the body's points
    where they are at rest.

    As `Values`: A table with one column, or with the column `stiffness`.

    As `Points`: A table with the columns x, y and perhaps z; a `.npy` array; or the vertices of a mesh.

    As `Rows`: A table.
    """
    return _value("File", value)


def FirstShape(count: int, dimension: int | None | _Default = ...) -> Value:
    """As `Points`: The first of the `Shapes` that the body's path goes through.
    count: How many. It need not be the number that was tracked.
    dimension: 3 puts shapes that have no z into the x-y plane in 3D. By default it is the table's.
    """
    return _value("FirstShape", count=count, dimension=dimension)


@overload
def Fixed() -> Value: ...
@overload
def Fixed(value: int, /) -> Value: ...
def Fixed(*unnamed: object, **fields: object) -> Value:
    """As `Movement`: They stay.

    As `Steps`: This many equal steps.
    """
    return _value("Fixed", *unnamed, **fields)


def Fluid(
    viscosity: float | _Default = ...,
    epsilon: float | _Default = ...,
    blob: _Choice | _Default = ...,
    flow: _Choice | None | _Default = ...,
    boundary: _Choice | None | _Default = ...,
    outer_length: float | None | _Default = ...,
    summation: _Choice | _Default = ...,
    solver: _Choice | _Default = ...,
    period: ArrayLike | _Default = ...,
) -> Value:
    """The fluid and how its flow is computed.
    viscosity: μ; 1 by default.
    epsilon: The blob's width ε. A case file that leaves it out has `AUTOMATIC_EPSILON`.
    blob: The blob's shape.
    flow: The background flow.
    boundary: The no-slip boundary.
    outer_length: In 2D free space, the length L in the Stokeslet's `-ln(r/L)`: about the distance to
      the walls that would take up a net force. It is 1 by default.
    summation: How the sum over points is done.
    solver: How the forces on prescribed and rigid points are found.
    period: The lengths after which the fluid and all bodies repeat: one for each axis along the wall
      or the slit, in the axes' order, or with no boundary one for every axis. By default nothing
      repeats.
    """
    return _value(
        "Fluid",
        viscosity=viscosity,
        epsilon=epsilon,
        blob=blob,
        flow=flow,
        boundary=boundary,
        outer_length=outer_length,
        summation=summation,
        solver=solver,
        period=period,
    )


def FluidVelocity(at: ArrayLike, axis: _Choice) -> Value:
    """As `Goal`: One component of the fluid's velocity at a fixed place.
    at: The place.
    axis: The axis.
    """
    return _value("FluidVelocity", at=at, axis=axis)


def Flux(axis: _Choice) -> Value:
    """As `Goal`: The volume that the forces pump along a wall in 3D in a unit of time.
    axis: The axis.
    """
    return _value("Flux", axis=axis)


def Force(body: str, axis: _Choice) -> Value:
    """As `Goal`: One component of the force that a body exerts on the fluid.
    body: The body's name.
    axis: The axis.
    """
    return _value("Force", body=body, axis=axis)


@overload
def Formula(body: str, point: int | None | _Default = ..., *, formula: str) -> Value: ...
@overload
def Formula(value: Sequence[str | float], /) -> Value: ...
@overload
def Formula(value: str, /) -> Value: ...
def Formula(*unnamed: object, **fields: object) -> Value:
    """As `Goal`: A `formula` in x, y, z and t, at a `point` or, without one, at the centroid.

    As `Flow`: A formula in x, y, z and t for each component.

    As `Rest`: A formula in l0 (the length at the start), s and t.

    As `Curvature`: A formula in s and t.

    As `Points`: For anchors: a formula in x0, y0, z0, s and t for each coordinate.

    As `Movement`: The position: a formula in x0, y0, z0, s and t for each coordinate.
    """
    return _value("Formula", *unnamed, **fields)


def Free() -> Value:
    """As `End`: Not at all.

    As `Motion`: With the fluid.
    """
    return _value("Free")


def GaussianProcess(value: float, /) -> Value:
    """As `Samples`: The maximum over smooth samples. If all bodies are closed curves, the correlation
    length is this fraction of the way round. Otherwise it is this fraction of the diagonal of the box
    round all points at the start.
    """
    return _value("GaussianProcess", value)


def Gmres() -> Value:
    """As `Solver`: GMRES over the matrix-free sum."""
    return _value("Gmres")


def Gravity(value: ArrayLike, /) -> Value:
    """As `Force`: The same force on every point."""
    return _value("Gravity", value)


@overload
def Grid(min: ArrayLike, max: ArrayLike, count: ArrayLike) -> Value: ...
@overload
def Grid(counts: ArrayLike, spacing: ArrayLike) -> Value: ...
def Grid(*unnamed: object, **fields: object) -> Value:
    """A regular grid.
      min: The grid's lowest corner.
      max: The grid's highest corner.
      count: The number of points along each axis. A plane in 3D has 1 along the axis on which its two
        corners agree.

    As `Copies`: On a regular grid that starts with no shift, and in which x runs fastest.
      counts: The number of copies along each axis.
      spacing: The distance between neighbours along each of those.
    """
    return _named(_value("Grid", *unnamed, **fields), [["min", "max", "count"], ["counts", "spacing"]])


def Heun() -> Value:
    """As `Method`: Order 2."""
    return _value("Heun")


def Hinged() -> Value:
    """As `End`: It keeps its place."""
    return _value("Hinged")


def HingedTo(value: str, /) -> Value:
    """As `End`: It keeps its place on the body of this name, which takes its force."""
    return _value("HingedTo", value)


def Hooke(value: float, /) -> Value:
    """As `Law`: `k (L - l)`."""
    return _value("Hooke", value)


def Implicit() -> Value:
    """As `Method`: Radau IIA, of order 5, for stiff structures. It is stable at any step."""
    return _value("Implicit")


def InOrder() -> Value:
    """As `Matching`: The body's point with the same number."""
    return _value("InOrder")


def Inclination(body: str) -> Value:
    """As `Goal`: The angle of that ellipsoid's longest axis from x towards z, from -π/2 to π/2.
    body: The body's name.
    """
    return _value("Inclination", body=body)


def Initial() -> Value:
    """As `Rest`: Each link's length at the start.

    As `Curvature`: That of the starting shape, which so is at rest.

    As `Points`: For anchors: where the points start.
    """
    return _value("Initial")


def Length(value: float, /) -> Value:
    """As `Rest`: One length for all links."""
    return _value("Length", value)


def Line(from_: ArrayLike, to: ArrayLike, count: int) -> Value:
    """As `Points`: Evenly spaced, with both ends."""
    return _value("Line", from_=from_, to=to, count=count)


@overload
def Linear() -> Value: ...
@overload
def Linear(value: ArrayLike, /) -> Value: ...
def Linear(*unnamed: object, **fields: object) -> Value:
    """As `Projection`: The paper's form: large terms that cancel.

    As `Flow`: `u = C x`, by the rows of C.
    """
    return _value("Linear", *unnamed, **fields)


def LinearBeams(value: _Table, /) -> Value:
    """As `Force`: Rows p, q, r, k, cx, cy and in 3D cz, for the energy `k/2 |X_p - 2 X_q + X_r - C|²`."""
    return _value("LinearBeams", value)


def List(value: ArrayLike, /) -> Value:
    """As `Weights`: Written out.

    As `Links`: Written out.

    As `Rest`: Written out.

    As `Values`: Written out.

    As `Points`: Written out.

    As `Selection`: By number.

    As `Rows`: Written out.
    """
    return _value("List", value)


def Local(value: float, /) -> Value:
    """As `Steps`: Steps that are chosen so that each step's own error is at most this, as in `ode45`. It
    promises nothing about the end.
    """
    return _value("Local", value)


def Loop() -> Value:
    """As `Links`: Each to the next, and the last to the first.

    As `Topology`: Closed.
    """
    return _value("Loop")


def Lu() -> Value:
    """As `Solver`: Dense LU."""
    return _value("Lu")


def Magnet(moment: ArrayLike, field: Sequence[str | float]) -> Value:
    """As `Force`: A magnetic moment that turns with a rigid or swimming body, or with each piece of a
    filament.
      moment: The moment at the start; on a filament, that of each unit of length.
      field: A formula in x, y, z and t for each component of the field.
    """
    return _value("Magnet", moment=moment, field=field)


def Matrices(x: _File, y: _File, z: _File | None | _Default = ..., t: _File | None | _Default = ...) -> Value:
    """As `Rows`: For tracked shapes: a file for each coordinate, which holds a matrix of frames and
    points.
      x: The file of x.
      y: The file of y.
      z: The file of z, unless the beat is flat.
      t: The file of each frame's time or phase. Without it the frames are numbered.
    """
    return _value("Matrices", x=x, y=y, z=z, t=t)


@overload
def Maxwell(
    links: _Table,
    law: _Choice,
    viscosity: float,
    rest: _Table | _Default = ...,
    stiffness: _Table | None | _Default = ...,
) -> Value: ...
@overload
def Maxwell(
    between: tuple[str, str],
    links: _Table,
    law: _Choice,
    viscosity: float,
    rest: _Table | _Default = ...,
    stiffness: _Table | None | _Default = ...,
) -> Value: ...
def Maxwell(*unnamed: object, **fields: object) -> Value:
    """As `Force`: Like `Springs`, with rest lengths that creep through a dashpot of this `viscosity`.

    As `Interaction`: Maxwell links between two bodies.
    """
    return _value("Maxwell", *unnamed, **fields)


def Mean() -> Value:
    """As `Matching`: The body's centroid."""
    return _value("Mean")


def Membrane(stiffness: float, rest_length: float) -> Value:
    """As `Force`: A closed curve with the tension `stiffness` times strain, and `rest_length` all the way
    round.
    """
    return _value("Membrane", stiffness=stiffness, rest_length=rest_length)


def Mesh(path: _File, count: int) -> Value:
    """As `Points`: Even points on a closed mesh.
    path: An OBJ, STL, OFF or PLY file.
    count: The number of points.
    """
    return _value("Mesh", path=path, count=count)


def Midpoint() -> Value:
    """As `Method`: Order 2."""
    return _value("Midpoint")


def Misfit(body: str, table: _Table, matching: _Choice | _Default = ...) -> Value:
    """As `Goal`: The mean square distance of a body from tracked positions or shapes, at their times.
    body: The body's name.
    table: A table with the columns t, x, y and perhaps z; or a matrix for each coordinate. Rows with
      one t make a frame.
    matching: What each tracked point is compared with.
    """
    return _value("Misfit", body=body, table=table, matching=matching)


def Nearest() -> Value:
    """As `Matching`: The nearest place on the line through the body's points."""
    return _value("Nearest")


def NeoHookean(value: float, /) -> Value:
    """As `SurfaceLaw`: A thin sheet of rubber with this shear modulus. It softens as it stretches."""
    return _value("NeoHookean", value)


def Output(
    frames: int | None | _Default = ...,
    probes: _Table | None | _Default = ...,
    grid: _Struct | None | _Default = ...,
    goals: Sequence[_Choice] | _Default = ...,
) -> Value:
    """What to save beside the final state.
    frames: At how many times to save the points; by default 41, or fewer for a large run.
    probes: Where to save velocity and pressure for each frame.
    grid: A grid on which to save them. In 2D, or as a plane in 3D, it also gives a picture with
      streamlines.
    goals: Goals to save for each frame. If there is an estimate, each gets its own error at the end.
    """
    return _value("Output", frames=frames, probes=probes, grid=grid, goals=goals)


def Place(
    scale: float | _Default = ..., turn: ArrayLike | _Default = ..., shift: ArrayLike | _Default = ...
) -> Value:
    """What is done to a body's points, in this order and about the origin. The default does nothing.
    scale: The factor on all lengths.
    turn: A rotation vector, whose length is the angle in radians; in 2D one angle.
    shift: A displacement.
    """
    return _value("Place", scale=scale, turn=turn, shift=shift)


def Point() -> Value:
    """As `Decimal`: 1.5"""
    return _value("Point")


def Poiseuille(speed: float, width: float) -> Value:
    """As `Flow`: A parabolic profile between 0 and `width` on the last axis.
    speed: The speed in the middle.
    width: The channel's width.
    """
    return _value("Poiseuille", speed=speed, width=width)


def Position(body: str, point: int, axis: _Choice) -> Value:
    """As `Goal`: One coordinate of one point."""
    return _value("Position", body=body, point=point, axis=axis)


@overload
def Power() -> Value: ...
@overload
def Power(stiffness: float, exponent: float) -> Value: ...
def Power(*unnamed: object, **fields: object) -> Value:
    """As `Goal`: The rate at which all bodies work on the fluid.

    As `Law`: `stiffness (L - l)^exponent`. A fractional exponent keeps the sign of `L - l`.
    """
    return _value("Power", *unnamed, **fields)


def Prescribed(points: _Table | _Default = ..., path: _Choice | _Default = ...) -> Value:
    """As `Motion`: The chosen `points` follow the `path`, and the fluid sticks to them; the others are
    free.
    """
    return _value("Prescribed", points=points, path=path)


def Random(samples: int, seed: int | _Default = ..., kind: _Choice | _Default = ...) -> Value:
    """As `Goal`: The error along random unit directions."""
    return _value("Random", samples=samples, seed=seed, kind=kind)


def RedCell(center: ArrayLike, radius: float, count: int) -> Value:
    """As `Points`: Even points on the biconcave disc of a red blood cell.
    center: The cell's centre.
    radius: The distance of its rim from its axis.
    count: The number of points.
    """
    return _value("RedCell", center=center, radius=radius, count=count)


def Repulsion(range: float, strength: float) -> Value:
    """As `Force`: Points closer than `range` push apart with `strength (1 - r/range)⁵`.

    As `Interaction`: Repulsion among all points of all bodies, tracers excepted.
    """
    return _value("Repulsion", range=range, strength=strength)


def Rigid(
    force: ArrayLike | Sequence[str | float] | _Default = ...,
    torque: ArrayLike | Sequence[str | float] | _Default = ...,
) -> Value:
    """As `Motion`: As one piece, under a `force` at its centroid and a `torque` (one number in 2D); zero
    by default. Each component may be a formula in t.
    """
    return _value("Rigid", force=force, torque=torque)


def Rk3() -> Value:
    """As `Method`: Kutta's method, order 3."""
    return _value("Rk3")


def Rk4() -> Value:
    """As `Method`: The classical method, order 4."""
    return _value("Rk4")


def Rk6() -> Value:
    """As `Method`: Butcher's method, order 6."""
    return _value("Rk6")


def Rotate(center: ArrayLike, rate: ArrayLike) -> Value:
    """As `Movement`: About `center`, at the angular velocity `rate` (one number in 2D)."""
    return _value("Rotate", center=center, rate=rate)


def Rotation(value: float, /) -> Value:
    """As `Flow`: Turns anticlockwise about z at this angular velocity."""
    return _value("Rotation", value)


def Shapes(
    table: _Table,
    period: float | None | _Default = ...,
    cycle: float | None | _Default = ...,
    frames_axis: int | None | _Default = ...,
    harmonics: int | None | _Default = ...,
    degree: int | None | _Default = ...,
    length: float | None | _Default = ...,
) -> Value:
    """As `Movement`: Through the tracked shapes of a line, again and again.
    table: A table with the columns t, x, y and perhaps z, and a row for each point of each shape from
      its start to its end; or a matrix for each coordinate.
    period: The time of one beat. By default the shapes are one beat, and their times give it.
    cycle: How much t grows in one beat, if it counts frames or is a phase.
    frames_axis: The axis of a matrix that counts the frames, from 0, where the times do not tell.
    harmonics: Smooths the beat in time, to this many harmonics.
    degree: Smooths each shape along the line, to a polynomial of this degree.
    length: Gives the line this length at all times, in the table's units.
    """
    return _value(
        "Shapes",
        table=table,
        period=period,
        cycle=cycle,
        frames_axis=frames_axis,
        harmonics=harmonics,
        degree=degree,
        length=length,
    )


def Shear(value: float, /) -> Value:
    """As `Flow`: `u = rate y` in 2D, `rate z` in 3D."""
    return _value("Shear", value)


def Shifted() -> Value:
    """As `Projection`: Each term is of the size of the error."""
    return _value("Shifted")


def Skalak(shear: float, dilation: float) -> Value:
    """As `SurfaceLaw`: Skalak's law for the membranes of cells. It stiffens as it stretches.
    shear: The shear modulus G.
    dilation: The c for which the modulus of area is `G (1 + 2c)`.
    """
    return _value("Skalak", shear=shear, dilation=dilation)


def Slit(normal: _Choice, from_: float, to: float) -> Value:
    """As `Boundary`: Two parallel planes, with the fluid between them.
    normal: The axis across the walls.
    from_: Where the lower wall stands on it.
    to: Where the upper wall stands on it.
    """
    return _value("Slit", normal=normal, from_=from_, to=to)


def Spatial(value: Sequence[str | float], /) -> Value:
    """As `Curvature`: For a filament in 3D, formulas in s and t: the curvatures about its two directors,
    and its twist.
    """
    return _value("Spatial", value)


@overload
def Sphere(center: ArrayLike, radius: float) -> Value: ...
@overload
def Sphere(center: ArrayLike, radius: float, count: int) -> Value: ...
def Sphere(*unnamed: object, **fields: object) -> Value:
    """As `Boundary`: A sphere with the fluid inside; 3D only.
      center: The cavity's centre.
      radius: The cavity's radius.

    As `Points`: A Fibonacci lattice on a sphere.
    """
    return _value("Sphere", *unnamed, **fields)


def Spin(body: str, axis: _Choice) -> Value:
    """As `Goal`: One component of a body's angular velocity; about Z in 2D.
    body: The body's name.
    axis: The axis.
    """
    return _value("Spin", body=body, axis=axis)


@overload
def Springs(
    links: _Table, law: _Choice, rest: _Table | _Default = ..., stiffness: _Table | None | _Default = ...
) -> Value: ...
@overload
def Springs(
    between: tuple[str, str],
    links: _Table,
    law: _Choice,
    rest: _Table | _Default = ...,
    stiffness: _Table | None | _Default = ...,
) -> Value: ...
def Springs(*unnamed: object, **fields: object) -> Value:
    """As `Force`: Elastic `links` with a `law` and `rest` lengths. `stiffness` multiplies the law's, link
    by link.

    As `Interaction`: Springs, each from a point of the first body of `between` to a point of the
    second.
    """
    return _value("Springs", *unnamed, **fields)


def Straight() -> Value:
    """As `Curvature`: Zero."""
    return _value("Straight")


def Strain(value: float, /) -> Value:
    """As `Flow`: Stretches along x at this rate, and compresses along the last axis.

    As `Law`: `k (L/l - 1)`.
    """
    return _value("Strain", value)


def Stresslet(body: str, axes: tuple[_Choice, _Choice]) -> Value:
    """As `Goal`: One component of minus the symmetric, traceless first moment of a body's forces on the
    fluid, about its centroid.
      body: The body's name.
      axes: The two axes of a tensor's component.
    """
    return _value("Stresslet", body=body, axes=axes)


def Surface(
    law: _Choice,
    prestretch: float | _Default = ...,
    bending: float | _Default = ...,
    relaxation: float | None | _Default = ...,
) -> Value:
    """As `Force`: An elastic surface on the triangles of a shape or a mesh.
    law: How it resists stretching.
    prestretch: The factor by which it starts larger than its unstressed shape; 1 by default.
    bending: The k of the energy `k/2 ∫ (κ₁ + κ₂)² dA`; none by default.
    relaxation: The time in which its rest shape creeps to the current one. By default it never does.
    """
    return _value("Surface", law=law, prestretch=prestretch, bending=bending, relaxation=relaxation)


def Swimming(
    frame: str | None | _Default = ...,
    path: _Choice | _Default = ...,
    slip: Sequence[str | float] | _Default = ...,
) -> Value:
    """As `Motion`: Along a path within a frame, which moves so that all bodies in it together balance
    force and torque.
      frame: The rigid or swimming body whose frame it shares.
      path: The body's path within the frame.
      slip: The fluid's velocity relative to its surface, in the frame: a formula in x0, y0, z0, s and t
        for each component.
    """
    return _value("Swimming", frame=frame, path=path, slip=slip)


@overload
def Table(
    path: _File,
    columns: Sequence[int | str] | _Default = ...,
    first_index: int | None | _Default = ...,
    decimal: _Choice | None | _Default = ...,
    header: bool | None | _Default = ...,
    variable: str | None | _Default = ...,
) -> Value: ...
@overload
def Table(a: ArrayLike, b: ArrayLike, order: int | None | _Default = ...) -> Value: ...
def Table(*unnamed: object, **fields: object) -> Value:
    """As `Weights`: A file as for `File`, with options for reading it.
      path: The file.
      columns: The columns to take, in order; empty to find them.
      first_index: The number of the first point, 0 or 1, in a table of indices.
      decimal: The decimal mark.
      header: Whether the first row is a header.
      variable: The variable to take from a MAT-file that has several, or a struct's field, as in
        `data.X`.

    As `Links`: A file as for `File`, with options for reading it.
      path: The file.
      columns: The columns to take, in order; empty to find them.
      first_index: The number of the first point, 0 or 1, in a table of indices.
      decimal: The decimal mark.
      header: Whether the first row is a header.
      variable: The variable to take from a MAT-file that has several, or a struct's field, as in
        `data.X`.

    As `Rest`: A file as for `File`, with options for reading it.
      path: The file.
      columns: The columns to take, in order; empty to find them.
      first_index: The number of the first point, 0 or 1, in a table of indices.
      decimal: The decimal mark.
      header: Whether the first row is a header.
      variable: The variable to take from a MAT-file that has several, or a struct's field, as in
        `data.X`.

    As `Values`: A file as for `File`, with options for reading it.
      path: The file.
      columns: The columns to take, in order; empty to find them.
      first_index: The number of the first point, 0 or 1, in a table of indices.
      decimal: The decimal mark.
      header: Whether the first row is a header.
      variable: The variable to take from a MAT-file that has several, or a struct's field, as in
        `data.X`.

    As `Points`: A file as for `File`, with options for reading it.
      path: The file.
      columns: The columns to take, in order; empty to find them.
      first_index: The number of the first point, 0 or 1, in a table of indices.
      decimal: The decimal mark.
      header: Whether the first row is a header.
      variable: The variable to take from a MAT-file that has several, or a struct's field, as in
        `data.X`.

    As `Rows`: A file as for `File`, with options for reading it.
      path: The file.
      columns: The columns to take, in order; empty to find them.
      first_index: The number of the first point, 0 or 1, in a table of indices.
      decimal: The decimal mark.
      header: Whether the first row is a header.
      variable: The variable to take from a MAT-file that has several, or a struct's field, as in
        `data.X`.

    As `Method`: Your own table. Its order is found from the order conditions.
      a: The rows below the diagonal.
      b: The weights.
      order: If given, the table must reach this order.
    """
    return _value("Table", *unnamed, **fields)


def Tension(value: float, /) -> Value:
    """As `SurfaceLaw`: This constant tension, as on a drop."""
    return _value("Tension", value)


def Tether(to: _Table, stiffness: float, points: _Table | _Default = ...) -> Value:
    """As `Force`: `stiffness (anchor - x)` on the chosen `points`, with an anchor for each of them."""
    return _value("Tether", to=to, stiffness=stiffness, points=points)


def Time(end: float, method: _Choice | _Default = ..., *, steps: _Choice | int) -> Value:
    """The time stepping, from 0.
    end: The final time.
    method: The method.
    steps: The steps.
    """
    return _value("Time", end=end, method=method, steps=steps)


def TimeAverage(value: _Choice, /) -> Value:
    """As `Goal`: The average of another goal over the run."""
    return _value("TimeAverage", value)


def Tolerance(value: float, /) -> Value:
    """As `Steps`: Steps that are chosen so that the goal's time error at the end is at most this."""
    return _value("Tolerance", value)


def Torque(body: str, axis: _Choice) -> Value:
    """As `Goal`: One component of that force's torque about the body's centroid; about Z in 2D.
    body: The body's name.
    axis: The axis.
    """
    return _value("Torque", body=body, axis=axis)


def TorsionalBeams(value: _Table, /) -> Value:
    """As `Force`: Rows p, q, r, k, c, for the energy `k/2 ((X_r - X_q) × (X_q - X_p) - c)²`; 2D only."""
    return _value("TorsionalBeams", value)


def Tracer() -> Value:
    """As `Motion`: With the fluid, and never exerting a force."""
    return _value("Tracer")


def Translate(value: ArrayLike, /) -> Value:
    """As `Movement`: At this velocity."""
    return _value("Translate", value)


def Tube(
    centerline: Sequence[str | float],
    from_: float,
    to: float,
    closed: bool | _Default = ...,
    *,
    radius: float,
    count: int,
) -> Value:
    """As `Points`: Even points on a rod, a torus, a helix or any other tube.
    centerline: A formula in s for each coordinate.
    from_: The first s.
    to: The last s.
    closed: Whether the centreline ends where it starts; by default it does not.
    radius: The distance from the centreline.
    count: The number of points.
    """
    return _value(
        "Tube", centerline=centerline, from_=from_, to=to, closed=closed, radius=radius, count=count
    )


def Uniform(value: float, /) -> Value:
    """As `Weights`: One for all points; 1 by default."""
    return _value("Uniform", value)


def Velocity(body: str, axis: _Choice) -> Value:
    """As `Goal`: One component of the mean velocity of a body's points.
    body: The body's name.
    axis: The axis.
    """
    return _value("Velocity", body=body, axis=axis)


def Volume(body: str) -> Value:
    """As `Goal`: The volume within a closed body; in 2D its area.
    body: The body's name.
    """
    return _value("Volume", body=body)


def Wall(normal: _Choice, at: float) -> Value:
    """As `Boundary`: A plane, with the fluid where the coordinate `normal` exceeds `at`.
    normal: The axis across the wall.
    at: Where the wall stands on it.
    """
    return _value("Wall", normal=normal, at=at)


def White() -> Value:
    """As `Samples`: The paper's maximum over white samples."""
    return _value("White")


def Within(value: float, /) -> Value:
    """As `Links`: Every pair at most this far apart at the start."""
    return _value("Within", value)


def X() -> Value:
    """As `Axis`: X."""
    return _value("X")


def Y() -> Value:
    """As `Axis`: Y."""
    return _value("Y")


def Z() -> Value:
    """As `Axis`: Z."""
    return _value("Z")
