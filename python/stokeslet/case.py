# Made by python/generate.py from the Rust types. Change those, and run it again.
# mypy: disable-error-code="overload-cannot-match, empty-body"
# ruff: noqa: B006, B008
"""The names of the case format, as functions that build a case.

`from` is written `from_`. A name that takes no values needs no brackets, and may be text: `Rk4` or `"Rk4"`.
Where a table is expected, an array stands for `List` and a path for `File`. Where a formula is expected, a
function may stand, whose arguments have the names of the formula's variables: `lambda s, t: np.sin(s - t)`.
"""

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import overload

from numpy.typing import ArrayLike

from ._ron import Value
from ._ron import builder as _builder
from ._ron import named as _named
from ._ron import shown_as as _shown_as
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
_Text = str | Callable[..., object]
_Formulas = Sequence[_Text | float] | Callable[..., object]
_Struct = Value | dict[str, object]
_Choice = Value | _Text
_Table = _Choice | ArrayLike | _File


@_builder
def Estimate(
    goal: _Choice = "ErrorNorm",
    against: _Choice = "Auto",
    split: bool = True,
    projection: _Choice = "Shifted",
    adjoint: _Choice = "Rk4",
    degree: int | None = None,
    verify: bool | None = None,
    precision: float | None = None,
    inputs: Mapping[str, float] = {},
) -> Value:
    """What error to estimate, and how.

    Args:
        goal: The quantity whose error is estimated.
        against: What counts as the exact solution.
        split: Whether to split the error into terms, steps and points.
        projection: The stage projection of the split.
        adjoint: The method of the backward solve.
        degree: The degree of the reconstruction, if not the method's own.
        verify: Whether to check the estimate by a finer solve. By default: if that is cheap, or there
            is cause.
        precision: The uncertainty to which the reference of solids, lines or surfaces is refined, in
            the goal's units.
        inputs: How well some numbers of the case are known: a standard deviation for each path of a
            setting.
    """


@_builder
def Fluid(
    viscosity: float = 1.0,
    epsilon: float | None = None,
    blob: _Choice = "Cortez",
    flow: _Choice | None = None,
    boundary: _Choice | None = None,
    outer_length: float | None = None,
    summation: _Choice = "Auto",
    solver: _Choice = "Auto",
    period: ArrayLike = [],
) -> Value:
    """The fluid and how its flow is computed.

    Args:
        viscosity: μ; 1 by default.
        epsilon: The blob's width ε. A case file that leaves it out has `AUTOMATIC_EPSILON`.
        blob: The blob's shape.
        flow: The background flow.
        boundary: The no-slip boundary.
        outer_length: In 2D free space, the length L in the Stokeslet's `-ln(r/L)`: about the distance
            to the walls that would take up a net force. It is 1 by default.
        summation: How the sum over points is done.
        solver: How the forces on prescribed and rigid points are found.
        period: The lengths after which the fluid and all bodies repeat: one for each axis along the
            wall or the slit, in the axes' order, or with no boundary one for every axis. By default
            nothing repeats.
    """


@_builder
def Output(
    frames: int | None = None,
    probes: _Table | None = None,
    grid: _Struct | None = None,
    goals: Sequence[_Choice] = [],
) -> Value:
    """What to save beside the final state.

    Args:
        frames: At how many times to save the points; by default 41, or fewer for a large run.
        probes: Where to save velocity and pressure for each frame.
        grid: A grid on which to save them. In 2D, or as a plane in 3D, it also gives a picture with
            streamlines.
        goals: Goals to save for each frame. If there is an estimate, each gets its own error at the
            end.
    """


@_builder
def Uniform(value: float, /) -> Value:
    """As `Weights`: One for all points; 1 by default."""


@_builder
def Above(axis: _Choice, at: float) -> Value:
    """As `Selection`: The points that start with the coordinate `axis` at least `at`."""


@_builder
def Algebraic() -> Value:
    """As `Blob`: The algebraic blob; 2D only."""


@_builder
def All() -> Value:
    """As `Selection`: Every one."""


@_builder
def Angle(value: _Text, /) -> Value:
    """As `Movement`: For a `Line`: its tangent's angle about z from its own direction, as a formula in s
    and t. It keeps its first point and its length, and starts in the shape of t = 0.
    """


@_builder
def ArcLength() -> Value:
    """As `Weights`: Half the current length of the sides that meet at the point."""


@overload
def Area(body: _Text) -> Value: ...
@overload
def Area() -> Value: ...
@_shown_as(lambda body: None)
def Area(*unnamed: object, **fields: object) -> Value:
    """Area(body), as `Goal`: The signed area inside a closed body in 2D.

    Area(), as `Weights`: The point's share of the starting area, for a mesh or a shape; in 2D, of a
    shape's length.
    """
    return _value("Area", *unnamed, **fields)


@_builder
def At(value: _Table, /) -> Value:
    """As `Copies`: A shift in each row."""


@_builder
def Auto() -> Value:
    """Auto(), as `Matching`: `Mean` if every frame has one point, `InOrder` if every frame has as many as
    the body, and otherwise `Nearest`.

    Auto(), as `Against`: `Continuum` where it applies and, for solids, takes no more than a fixed
    amount of work; otherwise `Discrete`.

    Auto(), as `Summation`: Direct, or fast at an accuracy of 1e-6 where that saves much time. The
    Green's function of a slit or a periodic cell is good to 1e-8.

    Auto(), as `Solver`: By size.
    """


@_builder
def Below(axis: _Choice, at: float) -> Value:
    """As `Selection`: The points that start with the coordinate `axis` at most `at`."""


@_builder
def Bending(along: _Choice, stiffness: float, curvature: _Choice = "Straight") -> Value:
    """As `Force`: Bending `along` the points, with the modulus `stiffness` and a rest `curvature`."""


@_builder
def Body(
    name: _Text,
    points: _Table,
    place: _Struct | None = None,
    weights: _Table = Uniform(1.0),
    forces: Sequence[_Choice] = [],
    motion: _Choice = "Free",
    copies: _Choice | None = None,
    epsilon: float | None = None,
    radius: float | None = None,
) -> Value:
    """A set of points with their forces.

    Args:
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


@_builder
def CaoPetzold() -> Value:
    """As `Samples`: Cao and Petzold's estimate of the error's norm."""


@_builder
def Case(
    fluid: _Struct = Fluid(),
    bodies: Sequence[_Struct] = [],
    interactions: Sequence[_Choice] = [],
    time: _Struct | None = None,
    estimate: _Struct | None = Estimate(),
    output: _Struct = Output(),
    parameters: Mapping[str, float] = {},
) -> Value:
    """A problem, its discretization, and what to estimate.

    Args:
        fluid: The fluid.
        bodies: What is in it.
        interactions: Forces between bodies.
        time: The time stepping. A case that leaves it out is one instant.
        estimate: The error estimate; `None` turns it off.
        output: What to save beside the final state.
        parameters: Numbers that every formula may use by their names.
    """


@_builder
def Centroid(body: _Text, axis: _Choice) -> Value:
    """As `Goal`: One coordinate of the mean of a body's points."""


@_builder
def Chain() -> Value:
    """Chain(), as `Links`: Each to the next.

    Chain(), as `Topology`: Open.
    """


@_builder
def Circle(center: ArrayLike, radius: float, count: int) -> Value:
    """As `Points`: Anticlockwise from the x axis; with a centre in 3D, parallel to the x-y plane."""


@_builder
def Clamped() -> Value:
    """As `End`: It keeps its place and its direction."""


@_builder
def ClampedTo(value: _Text, /) -> Value:
    """As `End`: It keeps its place and its direction on the body of this name, which takes its force and
    its moment.
    """


@_builder
def Cloud(min: ArrayLike, max: ArrayLike, count: int, seed: int) -> Value:
    """As `Points`: Uniformly random in the box from `min` to `max`."""


@_builder
def Comma() -> Value:
    """As `Decimal`: 1,5"""


@_builder
def Constant(value: float, /) -> Value:
    """As `Curvature`: One curvature along the whole curve."""


@_builder
def Container() -> Value:
    """As `Motion`: Not at all: it is a closed shape with the fluid inside. The other bodies' flow vanishes
    on it, and the background flow passes unchanged.
    """


@_builder
def Continuum() -> Value:
    """As `Against`: Smooth membranes, or solids with no slip on their true surfaces: the limit of ε → 0."""


@_builder
def Cortez() -> Value:
    """As `Blob`: Cortez (2001) in 2D; Cortez, Fauci and Medovikov (2005) in 3D."""


@_builder
def Curvature(value: _Text, /) -> Value:
    """As `Movement`: For a `Line`: its curvature about z, as a formula in s and t. It keeps its first
    point, its direction there and its length, and starts in the shape of t = 0.
    """


@_builder
def Curve(coordinates: _Formulas, from_: float, to: float, count: int, closed: bool = False) -> Value:
    """As `Points`: A formula in s for each coordinate, at even steps of s. A `closed` curve leaves out s =
    `to`.
    """


@_builder
def Custom(name: _Text, parameters: Mapping[str, float] = {}) -> Value:
    """Custom(name, parameters={}), as `Force`: A force that a linked crate has registered under this
    `name`.

    Custom(name, parameters={}), as `Goal`: A goal that a linked crate has registered under this `name`.

    Custom(name, parameters={}), as `Flow`: A flow that a linked crate has registered.
        name: The name under which the flow is registered.
        parameters: The numbers that the flow takes.
    """


@_builder
def Deformation(body: _Text) -> Value:
    """As `Goal`: Taylor's `(L - B)/(L + B)` of a closed body in 3D, with the longest and the shortest axis
    of the ellipsoid that has the second moments of its volume.

    Args:
        body: The body's name.
    """


@_builder
def Direct() -> Value:
    """As `Summation`: Every pair, to full precision. That of a slit or a periodic cell is 1e-11."""


@_builder
def Discrete() -> Value:
    """As `Against`: The same points and ε, with no time error."""


@_builder
def Distance(from_: tuple[_Text, int], to: tuple[_Text, int]) -> Value:
    """As `Goal`: The distance between two points, each a body's name and a number."""


@_builder
def DormandPrince() -> Value:
    """As `Method`: The pair of Dormand and Prince, order 5."""


@_builder
def Edges() -> Value:
    """As `Links`: The edges of the mesh that the points come from."""


@_builder
def Ellipsoid(center: ArrayLike, semi_axes: ArrayLike, count: int) -> Value:
    """As `Points`: Even points on an ellipsoid or an ellipse.

    Args:
        center: The ellipsoid's centre.
        semi_axes: Half its length along each axis.
        count: The number of points.
    """


@_builder
def Energy() -> Value:
    """As `Goal`: The elastic energy of all bodies."""


@_builder
def ErrorNorm() -> Value:
    """As `Goal`: The Euclidean norm of the error over all coordinates. At one instant the positions have
    none, and the first solid's main force, torque, velocity or spin takes its place.
    """


@_builder
def Euler() -> Value:
    """As `Method`: Order 1."""


@_builder
def External(value: _Formulas, /) -> Value:
    """As `Force`: On every point, a formula in x, y, z and t for each component."""


@_builder
def Fast(value: float, /) -> Value:
    """As `Summation`: Far pairs by interpolation, to this relative accuracy."""


@_builder
def Fiber(value: float, /) -> Value:
    """As `Law`: `l² E (L/l - 1)`."""


@_builder
def Filament(
    stretch: float,
    bending: float,
    curvature: _Choice = "Straight",
    load: ArrayLike = [],
    start: _Choice = "Free",
    end: _Choice = "Free",
    twisting: float | None = None,
) -> Value:
    """As `Force`: A thin elastic rod through the points, in their order.

    Args:
        stretch: The tension for a unit of strain: Young's modulus times the cross-section.
        bending: The moment for a unit of curvature.
        curvature: The rest curvature κ₀, and the rest twist τ₀.
        load: A force on each unit of length; none by default.
        start: How its first point is held.
        end: How its last point is held.
        twisting: The moment for a unit of twist, in 3D; by default 2/3 of `bending`, as for a round rod
            that keeps its volume.
    """


@_builder
def File(value: _File, /) -> Value:
    """File(value), as `Points`: A table with the columns x, y and perhaps z; a `.npy` array; or the
    vertices of a mesh.

    File(value), as `Weights`: A table with one column, or with the column `weight`.

    File(value), as `Links`: A table with two columns, or with the columns `i` and `j`.

    File(value), as `Rest`: A table with one column, or with the column `rest`; or a mesh with the
    body's points where they are at rest.

    File(value), as `Values`: A table with one column, or with the column `stiffness`.

    File(value), as `Rows`: A table.
    """


@_builder
def FirstShape(count: int, dimension: int | None = None) -> Value:
    """As `Points`: The first of the `Shapes` that the body's path goes through.

    Args:
        count: How many. It need not be the number that was tracked.
        dimension: 3 puts shapes that have no z into the x-y plane in 3D. By default it is the table's.
    """


@overload
def Fixed(value: int, /) -> Value: ...
@overload
def Fixed() -> Value: ...
@_shown_as(lambda value, /: None)
def Fixed(*unnamed: object, **fields: object) -> Value:
    """Fixed(value), as `Steps`: This many equal steps.

    Fixed(), as `Movement`: They stay.
    """
    return _value("Fixed", *unnamed, **fields)


@_builder
def FluidVelocity(at: ArrayLike, axis: _Choice) -> Value:
    """As `Goal`: One component of the fluid's velocity at a fixed place.

    Args:
        at: The place.
        axis: The axis.
    """


@_builder
def Flux(axis: _Choice) -> Value:
    """As `Goal`: The volume that the forces pump along a wall in 3D in a unit of time.

    Args:
        axis: The axis.
    """


@_builder
def Force(body: _Text, axis: _Choice) -> Value:
    """As `Goal`: One component of the force that a body exerts on the fluid.

    Args:
        body: The body's name.
        axis: The axis.
    """


@overload
def Formula(value: _Formulas, /) -> Value: ...
@overload
def Formula(body: _Text, point: int | None = None, *, formula: _Text) -> Value: ...
@overload
def Formula(value: _Text, /) -> Value: ...
@_shown_as(lambda value, /: None)
def Formula(*unnamed: object, **fields: object) -> Value:
    """Formula(value), as `Points`: For anchors: a formula in x0, y0, z0, s and t for each coordinate.

    Formula(body, point=None, *, formula), as `Goal`: A `formula` in x, y, z and t, at a `point` or,
    without one, at the centroid.

    Formula(value), as `Flow`: A formula in x, y, z and t for each component.

    Formula(value), as `Rest`: A formula in l0 (the length at the start), s and t.

    Formula(value), as `Curvature`: A formula in s and t.

    Formula(value), as `Movement`: The position: a formula in x0, y0, z0, s and t for each coordinate.
    """
    return _value("Formula", *unnamed, **fields)


@_builder
def Free() -> Value:
    """Free(), as `End`: Not at all.

    Free(), as `Motion`: With the fluid.
    """


@_builder
def GaussianProcess(value: float, /) -> Value:
    """As `Samples`: The maximum over smooth samples. If all bodies are closed curves, the correlation
    length is this fraction of the way round. Otherwise it is this fraction of the diagonal of the box
    round all points at the start.
    """


@_builder
def Gmres() -> Value:
    """As `Solver`: GMRES over the matrix-free sum."""


@_builder
def Gravity(value: ArrayLike, /) -> Value:
    """As `Force`: The same force on every point."""


@overload
def Grid(min: ArrayLike, max: ArrayLike, count: ArrayLike) -> Value: ...
@overload
def Grid(counts: ArrayLike, spacing: ArrayLike) -> Value: ...
@_shown_as(lambda min, max, count: None)
def Grid(*unnamed: object, **fields: object) -> Value:
    """Grid(min, max, count): A regular grid.
        min: The grid's lowest corner.
        max: The grid's highest corner.
        count: The number of points along each axis. A plane in 3D has 1 along the axis on which its two
            corners agree.

    Grid(counts, spacing), as `Copies`: On a regular grid that starts with no shift, and in which x runs
    fastest.
        counts: The number of copies along each axis.
        spacing: The distance between neighbours along each of those.
    """
    return _named(_value("Grid", *unnamed, **fields), [["min", "max", "count"], ["counts", "spacing"]])


@_builder
def Heun() -> Value:
    """As `Method`: Order 2."""


@_builder
def Hinged() -> Value:
    """As `End`: It keeps its place."""


@_builder
def HingedTo(value: _Text, /) -> Value:
    """As `End`: It keeps its place on the body of this name, which takes its force."""


@_builder
def Hooke(value: float, /) -> Value:
    """As `Law`: `k (L - l)`."""


@_builder
def Implicit() -> Value:
    """As `Method`: Radau IIA, of order 5, for stiff structures. It is stable at any step."""


@_builder
def InOrder() -> Value:
    """As `Matching`: The body's point with the same number."""


@_builder
def Inclination(body: _Text) -> Value:
    """As `Goal`: The angle of that ellipsoid's longest axis from x towards z, from -π/2 to π/2.

    Args:
        body: The body's name.
    """


@_builder
def Initial() -> Value:
    """Initial(), as `Points`: For anchors: where the points start.

    Initial(), as `Rest`: Each link's length at the start.

    Initial(), as `Curvature`: That of the starting shape, which so is at rest.
    """


@_builder
def Length(value: float, /) -> Value:
    """As `Rest`: One length for all links."""


@_builder
def Line(from_: ArrayLike, to: ArrayLike, count: int) -> Value:
    """As `Points`: Evenly spaced, with both ends."""


@overload
def Linear(value: ArrayLike, /) -> Value: ...
@overload
def Linear() -> Value: ...
@_shown_as(lambda value, /: None)
def Linear(*unnamed: object, **fields: object) -> Value:
    """Linear(value), as `Flow`: `u = C x`, by the rows of C.

    Linear(), as `Projection`: The paper's form: large terms that cancel.
    """
    return _value("Linear", *unnamed, **fields)


@_builder
def LinearBeams(value: _Table, /) -> Value:
    """As `Force`: Rows p, q, r, k, cx, cy and in 3D cz, for the energy `k/2 |X_p - 2 X_q + X_r - C|²`."""


@_builder
def List(value: ArrayLike, /) -> Value:
    """List(value), as `Points`: Written out.

    List(value), as `Weights`: Written out.

    List(value), as `Links`: Written out.

    List(value), as `Rest`: Written out.

    List(value), as `Values`: Written out.

    List(value), as `Selection`: By number.

    List(value), as `Rows`: Written out.
    """


@_builder
def Local(value: float, /) -> Value:
    """As `Steps`: Steps that are chosen so that each step's own error is at most this, as in `ode45`. It
    promises nothing about the end.
    """


@_builder
def Loop() -> Value:
    """Loop(), as `Links`: Each to the next, and the last to the first.

    Loop(), as `Topology`: Closed.
    """


@_builder
def Lu() -> Value:
    """As `Solver`: Dense LU."""


@_builder
def Magnet(moment: ArrayLike, field: _Formulas) -> Value:
    """As `Force`: A magnetic moment that turns with a rigid or swimming body, or with each piece of a
    filament.

    Args:
        moment: The moment at the start; on a filament, that of each unit of length.
        field: A formula in x, y, z and t for each component of the field.
    """


@_builder
def Matrices(x: _File, y: _File, z: _File | None = None, t: _File | None = None) -> Value:
    """As `Rows`: For tracked shapes: a file for each coordinate, which holds a matrix of frames and
    points.

    Args:
        x: The file of x.
        y: The file of y.
        z: The file of z, unless the beat is flat.
        t: The file of each frame's time or phase. Without it the frames are numbered.
    """


@overload
def Maxwell(
    links: _Table, law: _Choice, viscosity: float, rest: _Table = "Initial", stiffness: _Table | None = None
) -> Value: ...
@overload
def Maxwell(
    between: tuple[_Text, _Text],
    links: _Table,
    law: _Choice,
    viscosity: float,
    rest: _Table = "Initial",
    stiffness: _Table | None = None,
) -> Value: ...
@_shown_as(lambda links, law, viscosity, rest="Initial", stiffness=None: None)
def Maxwell(*unnamed: object, **fields: object) -> Value:
    """Maxwell(links, law, viscosity, rest="Initial", stiffness=None), as `Force`: Like `Springs`, with
    rest lengths that creep through a dashpot of this `viscosity`.

    Maxwell(between, links, law, viscosity, rest="Initial", stiffness=None), as `Interaction`: Maxwell
    links between two bodies.
    """
    return _value("Maxwell", *unnamed, **fields)


@_builder
def Mean() -> Value:
    """As `Matching`: The body's centroid."""


@_builder
def Membrane(stiffness: float, rest_length: float) -> Value:
    """As `Force`: A closed curve with the tension `stiffness` times strain, and `rest_length` all the way
    round.
    """


@_builder
def Mesh(path: _File, count: int) -> Value:
    """As `Points`: Even points on a closed mesh.

    Args:
        path: An OBJ, STL, OFF or PLY file.
        count: The number of points.
    """


@_builder
def Midpoint() -> Value:
    """As `Method`: Order 2."""


@_builder
def Misfit(body: _Text, table: _Table, matching: _Choice = "Auto") -> Value:
    """As `Goal`: The mean square distance of a body from tracked positions or shapes, at their times.

    Args:
        body: The body's name.
        table: A table with the columns t, x, y and perhaps z; or a matrix for each coordinate. Rows
            with one t make a frame.
        matching: What each tracked point is compared with.
    """


@_builder
def Nearest() -> Value:
    """As `Matching`: The nearest place on the line through the body's points."""


@_builder
def NeoHookean(value: float, /) -> Value:
    """As `SurfaceLaw`: A thin sheet of rubber with this shear modulus. It softens as it stretches."""


@_builder
def Place(scale: float = 1.0, turn: ArrayLike = [], shift: ArrayLike = []) -> Value:
    """What is done to a body's points, in this order and about the origin. The default does nothing.

    Args:
        scale: The factor on all lengths.
        turn: A rotation vector, whose length is the angle in radians; in 2D one angle.
        shift: A displacement.
    """


@_builder
def Point() -> Value:
    """As `Decimal`: 1.5"""


@_builder
def Poiseuille(speed: float, width: float) -> Value:
    """As `Flow`: A parabolic profile between 0 and `width` on the last axis.

    Args:
        speed: The speed in the middle.
        width: The channel's width.
    """


@_builder
def Position(body: _Text, point: int, axis: _Choice) -> Value:
    """As `Goal`: One coordinate of one point."""


@overload
def Power(stiffness: float, exponent: float) -> Value: ...
@overload
def Power() -> Value: ...
@_shown_as(lambda stiffness, exponent: None)
def Power(*unnamed: object, **fields: object) -> Value:
    """Power(stiffness, exponent), as `Law`: `stiffness (L - l)^exponent`. A fractional exponent keeps the
    sign of `L - l`.

    Power(), as `Goal`: The rate at which all bodies work on the fluid.
    """
    return _value("Power", *unnamed, **fields)


@_builder
def Prescribed(points: _Table = "All", path: _Choice = "Fixed") -> Value:
    """As `Motion`: The chosen `points` follow the `path`, and the fluid sticks to them; the others are
    free.
    """


@_builder
def Random(samples: int, seed: int = 0, kind: _Choice = "White") -> Value:
    """As `Goal`: The error along random unit directions."""


@_builder
def RedCell(center: ArrayLike, radius: float, count: int) -> Value:
    """As `Points`: Even points on the biconcave disc of a red blood cell.

    Args:
        center: The cell's centre.
        radius: The distance of its rim from its axis.
        count: The number of points.
    """


@_builder
def Repulsion(range: float, strength: float) -> Value:
    """Repulsion(range, strength), as `Force`: Points closer than `range` push apart with `strength (1 -
    r/range)⁵`.

    Repulsion(range, strength), as `Interaction`: Repulsion among all points of all bodies, tracers
    excepted.
    """


@_builder
def Rigid(force: ArrayLike | _Formulas = [], torque: ArrayLike | _Formulas = []) -> Value:
    """As `Motion`: As one piece, under a `force` at its centroid and a `torque` (one number in 2D); zero
    by default. Each component may be a formula in t.
    """


@_builder
def Rk3() -> Value:
    """As `Method`: Kutta's method, order 3."""


@_builder
def Rk4() -> Value:
    """As `Method`: The classical method, order 4."""


@_builder
def Rk6() -> Value:
    """As `Method`: Butcher's method, order 6."""


@_builder
def Rotate(center: ArrayLike, rate: ArrayLike) -> Value:
    """As `Movement`: About `center`, at the angular velocity `rate` (one number in 2D)."""


@_builder
def Rotation(value: float, /) -> Value:
    """As `Flow`: Turns anticlockwise about z at this angular velocity."""


@_builder
def Shapes(
    table: _Table,
    period: float | None = None,
    cycle: float | None = None,
    frames_axis: int | None = None,
    harmonics: int | None = None,
    degree: int | None = None,
    length: float | None = None,
) -> Value:
    """As `Movement`: Through the tracked shapes of a line, again and again.

    Args:
        table: A table with the columns t, x, y and perhaps z, and a row for each point of each shape
            from its start to its end; or a matrix for each coordinate.
        period: The time of one beat. By default the shapes are one beat, and their times give it.
        cycle: How much t grows in one beat, if it counts frames or is a phase.
        frames_axis: The axis of a matrix that counts the frames, from 0, where the times do not tell.
        harmonics: Smooths the beat in time, to this many harmonics.
        degree: Smooths each shape along the line, to a polynomial of this degree.
        length: Gives the line this length at all times, in the table's units.
    """


@_builder
def Shear(value: float, /) -> Value:
    """As `Flow`: `u = rate y` in 2D, `rate z` in 3D."""


@_builder
def Shifted() -> Value:
    """As `Projection`: Each term is of the size of the error."""


@_builder
def Skalak(shear: float, dilation: float) -> Value:
    """As `SurfaceLaw`: Skalak's law for the membranes of cells. It stiffens as it stretches.

    Args:
        shear: The shear modulus G.
        dilation: The c for which the modulus of area is `G (1 + 2c)`.
    """


@_builder
def Slit(normal: _Choice, from_: float, to: float) -> Value:
    """As `Boundary`: Two parallel planes, with the fluid between them.

    Args:
        normal: The axis across the walls.
        from_: Where the lower wall stands on it.
        to: Where the upper wall stands on it.
    """


@_builder
def Spatial(value: _Formulas, /) -> Value:
    """As `Curvature`: For a filament in 3D, formulas in s and t: the curvatures about its two directors,
    and its twist.
    """


@overload
def Sphere(center: ArrayLike, radius: float, count: int) -> Value: ...
@overload
def Sphere(center: ArrayLike, radius: float) -> Value: ...
@_shown_as(lambda center, radius, count: None)
def Sphere(*unnamed: object, **fields: object) -> Value:
    """Sphere(center, radius, count), as `Points`: `count` points on a sphere, in a Fibonacci lattice.

    Sphere(center, radius), as `Boundary`: A sphere with the fluid inside; 3D only.
        center: The cavity's centre.
        radius: The cavity's radius.
    """
    return _value("Sphere", *unnamed, **fields)


@_builder
def Spin(body: _Text, axis: _Choice) -> Value:
    """As `Goal`: One component of a body's angular velocity; about Z in 2D.

    Args:
        body: The body's name.
        axis: The axis.
    """


@overload
def Springs(
    links: _Table, law: _Choice, rest: _Table = "Initial", stiffness: _Table | None = None
) -> Value: ...
@overload
def Springs(
    between: tuple[_Text, _Text],
    links: _Table,
    law: _Choice,
    rest: _Table = "Initial",
    stiffness: _Table | None = None,
) -> Value: ...
@_shown_as(lambda links, law, rest="Initial", stiffness=None: None)
def Springs(*unnamed: object, **fields: object) -> Value:
    """Springs(links, law, rest="Initial", stiffness=None), as `Force`: Elastic `links` with a `law` and
    `rest` lengths. `stiffness` multiplies the law's, link by link.

    Springs(between, links, law, rest="Initial", stiffness=None), as `Interaction`: Springs, each from a
    point of the first body of `between` to a point of the second.
    """
    return _value("Springs", *unnamed, **fields)


@_builder
def Straight() -> Value:
    """As `Curvature`: Zero."""


@_builder
def Strain(value: float, /) -> Value:
    """Strain(value), as `Flow`: Stretches along x at this rate, and compresses along the last axis.

    Strain(value), as `Law`: `k (L/l - 1)`.
    """


@_builder
def Stresslet(body: _Text, axes: tuple[_Choice, _Choice]) -> Value:
    """As `Goal`: One component of minus the symmetric, traceless first moment of a body's forces on the
    fluid, about its centroid.

    Args:
        body: The body's name.
        axes: The two axes of a tensor's component.
    """


@_builder
def Surface(
    law: _Choice, prestretch: float = 1.0, bending: float = 0.0, relaxation: float | None = None
) -> Value:
    """As `Force`: An elastic surface on the triangles of a shape or a mesh.

    Args:
        law: How it resists stretching.
        prestretch: The factor by which it starts larger than its unstressed shape; 1 by default.
        bending: The k of the energy `k/2 ∫ (κ₁ + κ₂)² dA`; none by default.
        relaxation: The time in which its rest shape creeps to the current one. By default it never
            does.
    """


@_builder
def Swimming(frame: _Text | None = None, path: _Choice = "Fixed", slip: _Formulas = []) -> Value:
    """As `Motion`: Along a path within a frame, which moves so that all bodies in it together balance
    force and torque.

    Args:
        frame: The rigid or swimming body whose frame it shares.
        path: The body's path within the frame.
        slip: The fluid's velocity relative to its surface, in the frame: a formula in x0, y0, z0, s and
            t for each component.
    """


@overload
def Table(
    path: _File,
    columns: Sequence[int | str] = [],
    first_index: int | None = None,
    decimal: _Choice | None = None,
    header: bool | None = None,
    variable: _Text | None = None,
) -> Value: ...
@overload
def Table(a: ArrayLike, b: ArrayLike, order: int | None = None) -> Value: ...
@_shown_as(lambda path, columns=[], first_index=None, decimal=None, header=None, variable=None: None)
def Table(*unnamed: object, **fields: object) -> Value:
    """Table(path, columns=[], first_index=None, decimal=None, header=None, variable=None), as `Points`: A
    file as for `File`, with options for reading it.
        path: The file.
        columns: The columns to take, in order; empty to find them.
        first_index: The number of the first point, 0 or 1, in a table of indices.
        decimal: The decimal mark.
        header: Whether the first row is a header.
        variable: The variable to take from a MAT-file that has several, or a struct's field, as in
            `data.X`.

    Table(path, columns=[], first_index=None, decimal=None, header=None, variable=None), as `Weights`: A
    file as for `File`, with options for reading it.
        path: The file.
        columns: The columns to take, in order; empty to find them.
        first_index: The number of the first point, 0 or 1, in a table of indices.
        decimal: The decimal mark.
        header: Whether the first row is a header.
        variable: The variable to take from a MAT-file that has several, or a struct's field, as in
            `data.X`.

    Table(path, columns=[], first_index=None, decimal=None, header=None, variable=None), as `Links`: A
    file as for `File`, with options for reading it.
        path: The file.
        columns: The columns to take, in order; empty to find them.
        first_index: The number of the first point, 0 or 1, in a table of indices.
        decimal: The decimal mark.
        header: Whether the first row is a header.
        variable: The variable to take from a MAT-file that has several, or a struct's field, as in
            `data.X`.

    Table(path, columns=[], first_index=None, decimal=None, header=None, variable=None), as `Rest`: A
    file as for `File`, with options for reading it.
        path: The file.
        columns: The columns to take, in order; empty to find them.
        first_index: The number of the first point, 0 or 1, in a table of indices.
        decimal: The decimal mark.
        header: Whether the first row is a header.
        variable: The variable to take from a MAT-file that has several, or a struct's field, as in
            `data.X`.

    Table(path, columns=[], first_index=None, decimal=None, header=None, variable=None), as `Values`: A
    file as for `File`, with options for reading it.
        path: The file.
        columns: The columns to take, in order; empty to find them.
        first_index: The number of the first point, 0 or 1, in a table of indices.
        decimal: The decimal mark.
        header: Whether the first row is a header.
        variable: The variable to take from a MAT-file that has several, or a struct's field, as in
            `data.X`.

    Table(path, columns=[], first_index=None, decimal=None, header=None, variable=None), as `Rows`: A
    file as for `File`, with options for reading it.
        path: The file.
        columns: The columns to take, in order; empty to find them.
        first_index: The number of the first point, 0 or 1, in a table of indices.
        decimal: The decimal mark.
        header: Whether the first row is a header.
        variable: The variable to take from a MAT-file that has several, or a struct's field, as in
            `data.X`.

    Table(a, b, order=None), as `Method`: Your own table. Its order is found from the order conditions.
        a: The rows below the diagonal.
        b: The weights.
        order: If given, the table must reach this order.
    """
    return _value("Table", *unnamed, **fields)


@_builder
def Tension(value: float, /) -> Value:
    """As `SurfaceLaw`: This constant tension, as on a drop."""


@_builder
def Tether(to: _Table, stiffness: float, points: _Table = "All") -> Value:
    """As `Force`: `stiffness (anchor - x)` on the chosen `points`, with an anchor for each of them."""


@_builder
def Time(end: float, method: _Choice = "Rk4", *, steps: _Choice | int) -> Value:
    """The time stepping, from 0.

    Args:
        end: The final time.
        method: The method.
        steps: The steps.
    """


@_builder
def TimeAverage(value: _Choice, /) -> Value:
    """As `Goal`: The average of another goal over the run."""


@_builder
def Tolerance(value: float, /) -> Value:
    """As `Steps`: Steps that are chosen so that the goal's time error at the end is at most this."""


@_builder
def Torque(body: _Text, axis: _Choice) -> Value:
    """As `Goal`: One component of that force's torque about the body's centroid; about Z in 2D.

    Args:
        body: The body's name.
        axis: The axis.
    """


@_builder
def TorsionalBeams(value: _Table, /) -> Value:
    """As `Force`: Rows p, q, r, k, c, for the energy `k/2 ((X_r - X_q) × (X_q - X_p) - c)²`; 2D only."""


@_builder
def Tracer() -> Value:
    """As `Motion`: With the fluid, and never exerting a force."""


@_builder
def Translate(value: ArrayLike, /) -> Value:
    """As `Movement`: At this velocity."""


@_builder
def Tube(
    centerline: _Formulas, from_: float, to: float, closed: bool = False, *, radius: float, count: int
) -> Value:
    """As `Points`: Even points on a rod, a torus, a helix or any other tube.

    Args:
        centerline: A formula in s for each coordinate.
        from_: The first s.
        to: The last s.
        closed: Whether the centreline ends where it starts; by default it does not.
        radius: The distance from the centreline.
        count: The number of points.
    """


@_builder
def Velocity(body: _Text, axis: _Choice) -> Value:
    """As `Goal`: One component of the mean velocity of a body's points.

    Args:
        body: The body's name.
        axis: The axis.
    """


@_builder
def Volume(body: _Text) -> Value:
    """As `Goal`: The volume within a closed body; in 2D its area.

    Args:
        body: The body's name.
    """


@_builder
def Wall(normal: _Choice, at: float) -> Value:
    """As `Boundary`: A plane, with the fluid where the coordinate `normal` exceeds `at`.

    Args:
        normal: The axis across the wall.
        at: Where the wall stands on it.
    """


@_builder
def White() -> Value:
    """As `Samples`: The paper's maximum over white samples."""


@_builder
def Within(value: float, /) -> Value:
    """As `Links`: Every pair at most this far apart at the start."""


@_builder
def X() -> Value:
    """As `Axis`: X."""


@_builder
def Y() -> Value:
    """As `Axis`: Y."""


@_builder
def Z() -> Value:
    """As `Axis`: Z."""
