"""A program written against release 7238357, which uses every name in `released_names.txt`. Never edit it."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import stokeslet
from stokeslet import case as c

pytestmark = pytest.mark.filterwarnings("ignore::stokeslet.StokesletWarning")
ORIGIN = [0, 0, 0]


def parts_of_bodies() -> dict[str, list[Any]]:
    table = c.Table(path="t.mat", columns=["x", 1], first_index=1, decimal=c.Comma, header=True, variable="X")
    paths = [
        c.Fixed(),
        c.Translate([1, 0, 0]),
        c.Rotate(center=ORIGIN, rate=[0, 0, 1]),
        c.Formula(["x0", "y0", "t"]),
        c.Angle("s*t"),
        c.Curvature("s*t"),
        c.Shapes(table=c.File("beat.csv"), period=2),
    ]
    selections = [c.All(), c.List([0]), c.Below(axis=c.X, at=0), c.Above(axis=c.Y, at=0)]
    return {
        "points": [
            table,
            c.Table("t.csv", decimal=c.Point),
            c.Circle(center=[0, 0], radius=1, count=8),
            c.Line(from_=ORIGIN, to=[1, 0, 0], count=8),
            c.Curve(coordinates=["s", "s^2"], from_=0, to=1, count=8, closed=False),
            c.Sphere(center=ORIGIN, radius=1, count=8),
            c.Cloud(min=ORIGIN, max=[1, 1, 1], count=8, seed=1),
            c.Ellipsoid(center=ORIGIN, semi_axes=[1, 2, 3], count=8),
            c.Tube(centerline=["s", 0, 0], from_=0, to=1, closed=False, radius=0.1, count=8),
            c.Mesh(path=Path("cell.stl"), count=8),
            c.FirstShape(count=8, dimension=3),
        ],
        "place": [c.Place(scale=2, turn=[0, 0, 1], shift=[1, 0, 0])],
        "weights": [c.Uniform(2), c.ArcLength(), c.Area()],
        "motion": [
            c.Free(),
            c.Tracer(),
            c.Rigid(force=[1, 0, 0], torque=[0, 0, 1]),
            c.Swimming(frame="head", path=c.Fixed, slip=["z0", 0, 0]),
            *(c.Prescribed(path=path) for path in paths),
            *(c.Prescribed(points=points) for points in selections),
        ],
        "forces": [[force] for force in forces()],
    }


def forces() -> list[Any]:
    return [
        c.Springs(links=c.Loop, law=c.Strain(1), rest=c.Initial, stiffness=[1, 2]),
        c.Springs(c.Within(0.5), c.Fiber(1), c.Length(0.1)),
        c.Maxwell(links=c.Edges, law=c.Hooke(1), viscosity=2, rest=c.Formula("1 + t"), stiffness=[1, 2]),
        c.Maxwell(c.Chain, c.Power(stiffness=1, exponent=2), 3),
        c.Membrane(stiffness=1, rest_length=2),
        c.Bending(along=c.Chain, stiffness=1, curvature=c.Straight),
        c.Tether(to=c.Initial, stiffness=1, points=c.All),
        c.Gravity([0, 0, -1]),
        c.External(["x", "y", "z"]),
        c.Repulsion(range=0.1, strength=1),
        c.LinearBeams([[0, 1, 2, 1, 0, 0]]),
        c.TorsionalBeams([[0, 1, 2, 1, 0]]),
        c.Custom(name="mine", parameters={"rate": 2}),
        c.Filament(stretch=9, bending=1, curvature=c.Constant(1), load=ORIGIN, start=c.Hinged, end=c.Clamped),
        c.Filament(9, 1, start=c.HingedTo("head"), end=c.ClampedTo("head")),
    ]


def fluids() -> list[Any]:
    flows = [c.Linear(np.zeros((3, 3))), c.Shear(1), c.Rotation(1), c.Poiseuille(speed=1, width=2)]
    return [
        c.Fluid(viscosity=2, epsilon=0.1, blob=c.Algebraic, outer_length=3, summation=c.Direct, solver=c.Lu),
        c.Fluid(blob=c.Cortez, boundary=c.Wall(normal=c.Z, at=0), summation=c.Fast(1e-6), solver=c.Gmres),
        c.Fluid(boundary=c.Sphere(ORIGIN, 4), summation=c.Auto),
        *(c.Fluid(flow=flow) for flow in flows),
    ]


def times() -> list[Any]:
    methods = [c.Euler, c.Heun, c.Midpoint, c.Rk3, c.Rk4, c.DormandPrince, c.Rk6, c.Implicit]
    return [
        *(c.Time(end=1, method=method, steps=c.Fixed(4)) for method in methods),
        c.Time(1, c.Table(a=[[0, 0], [1, 0]], b=[0.5, 0.5], order=2), steps=c.Tolerance(1e-6)),
        c.Time(1, steps=c.Local(1e-6)),
    ]


def estimates() -> list[Any]:
    goals = [
        c.ErrorNorm(),
        c.Position(body="a", point=0, axis="X"),
        c.Centroid(body="a", axis="X"),
        c.Area(body="a"),
        c.Formula(body="a", point=0, formula="x*y"),
        c.Distance(from_=("a", 0), to=("a", 1)),
        c.TimeAverage(c.Energy),
        c.Random(samples=2, seed=1, kind=c.White),
        c.Random(2, kind=c.GaussianProcess(0.5)),
        c.Random(2, kind=c.CaoPetzold),
        c.Force(body="a", axis="X"),
        c.Torque(body="a", axis="X"),
        c.Velocity(body="a", axis="X"),
        c.Spin(body="a", axis="X"),
        c.FluidVelocity(at=ORIGIN, axis="X"),
        c.Power(),
        c.Volume(body="a"),
        c.Flux(axis="X"),
    ]
    return [
        c.Estimate(against=c.Discrete, split=False, projection=c.Shifted, adjoint=c.Heun, degree=2),
        c.Estimate(against=c.Continuum, projection=c.Linear, verify=True, precision=1e-3),
        *(c.Estimate(goal=goal) for goal in goals),
    ]


def names_in(part: object) -> set[str]:
    """The names of the case format, and of its fields, that a part was built from."""
    if isinstance(part, list):
        return {name for item in part for name in names_in(item)}
    if callable(part):
        return {part.__name__}
    if not hasattr(part, "fields"):
        return set()
    inner = names_in([*part.unnamed, *part.fields.values()])
    # A case file leaves out the names of structs.
    own = {part.name} - {"Body", "Case", "Estimate", "Fluid", "Grid", "Output", "Place", "Time"}
    return own | inner | {field.removesuffix("_") for field in part.fields}


def test_every_part_of_a_case_reaches_its_file() -> None:
    plain = {"name": "a", "points": c.List([ORIGIN])}
    bodies = [c.Body(**plain | {key: part}) for key, parts in parts_of_bodies().items() for part in parts]
    bodies.append(
        c.Body(name="a", points=[ORIGIN], place=c.Place(2), weights=[1], forces=[], motion=c.Tracer)
    )
    interactions = [
        c.Springs(between=("a", "b"), links=[[0, 0]], law=c.Hooke(1)),
        c.Maxwell(between=("a", "b"), links=[[0, 0]], law=c.Hooke(1), viscosity=1),
    ]
    output = c.Output(frames=3, probes=c.List([ORIGIN]), grid=c.Grid(min=[0, 0], max=[1, 1], count=[2, 2]))
    cases = [
        *(c.Case(fluid=c.Fluid(), bodies=[body]) for body in bodies),
        *(c.Case(fluid, bodies[:1]) for fluid in fluids()),
        *(c.Case(c.Fluid(), bodies[:1], time=time) for time in times()),
        *(c.Case(c.Fluid(), bodies[:1], estimate=estimate) for estimate in estimates()),
        c.Case(c.Fluid(), bodies[:1], interactions=interactions, output=output),
    ]
    for case in cases:
        stokeslet.save(case=case, path="case.ron", settings={})
        assert names_in(case) <= set(re.findall(r"\w+", Path("case.ron").read_text())), case


def test_the_flow_of_one_blob() -> None:
    # A blob of width ε moves at f / (4π μ ε), and far away its pressure is f · r / (4π r³).
    x, f, u = np.zeros((1, 3)), np.array([[1.0, 0, 0]]), np.array([[1 / (0.8 * np.pi), 0, 0]])
    velocity = stokeslet.velocity(
        targets=x,
        sources=x,
        forces=f,
        epsilon=0.1,
        viscosity=2,
        wall=None,
        cavity=None,
        fast=None,
        outer_length=None,
    )
    pressure = stokeslet.pressure(
        targets=[100, 0, 0],
        sources=x,
        forces=f,
        epsilon=0.1,
        viscosity=2,
        wall=None,
        cavity=None,
        fast=1e-6,
        outer_length=None,
    )
    needed = stokeslet.forces(
        sources=x,
        velocities=u,
        epsilon=0.1,
        viscosity=2,
        wall=None,
        cavity=None,
        fast=None,
        outer_length=None,
    )
    assert np.allclose(velocity, u) and np.allclose(needed, f) and np.isclose(4e4 * np.pi * pressure, 1)
    # A boundary this far away changes less than a millionth.
    matrix = stokeslet.mobility_matrix(
        sources=x, epsilon=0.1, viscosity=2, wall=("z", -1e6), cavity=None, fast=None, outer_length=None
    )
    operator = stokeslet.mobility_operator(
        sources=x, epsilon=0.1, viscosity=2, wall=None, cavity=(ORIGIN, 1e6), fast=None, outer_length=None
    )
    assert np.allclose(matrix @ f[0], u) and np.allclose(operator @ f[0], u)


def test_a_run_and_its_folder() -> None:
    settings = {"points": 16, "time.steps": c.Tolerance(1e-6), "output.frames": 3}
    result = stokeslet.run(
        case="shear-circle", settings=settings, out="out", mat=True, resume=False, memory=1e9, progress=False
    )
    assert isinstance(result, stokeslet.Result) and isinstance(result, stokeslet.Record)
    assert (result.version, result.status, result.failure) == (1, "finished", None)
    assert stokeslet.__version__ in result.program and result.name == "shear-circle"
    assert (result.dimension, result.points, result.method) == (2, 16, "Rk4")
    assert result.epsilon > 0 and not result.epsilon_chosen and result.times[-1] == result.end
    assert len(result.warnings) == len(result.warning_codes) and result.folder == Path("out")
    for array in (result.positions, result.velocities, result.forces, result.errors):
        assert array.shape == (3, 16, 2)
    assert result.links.shape == (16, 2)

    tolerance, stability, summation = result.tolerance, result.stability, result.summation
    assert tolerance.requested == 1e-6 and tolerance.met and tolerance.passes[-1] == result.steps
    assert stability.stable and stability.spectral_radius > 0
    assert stability.stable_step * stability.stable_steps >= result.end
    assert (summation.method, summation.accuracy, summation.measured_error) == ("direct", None, None)

    estimate, time = result.estimate, result.estimate.time
    assert estimate.goal and estimate.value is None and estimate.regularization is not None
    assert estimate.reliable and estimate.doubts == estimate.doubt_codes == []
    assert np.isclose(estimate.check, estimate.error, rtol=0.1) and estimate.space > abs(time.total)
    assert np.isclose(time.residual + time.explicit + time.quadrature, time.total, rtol=0.01, atol=0)
    assert (estimate.time_note, estimate.space_note, estimate.negligible_below) == (None, None, None)

    saved = stokeslet.load(folder="out")
    assert np.allclose(saved.velocity(places=result.positions[1], frame=1), result.velocities[1])
    assert saved.pressure(places=[0, 0], frame=1) == result.pressure([0, 0], 1)


def test_a_squirmer() -> None:
    # With this slip a sphere swims at 2/3.
    cell = c.Body("cell", c.Sphere(ORIGIN, 1, 40), motion=c.Swimming(slip=["x0*z0", "y0*z0", "z0^2 - 1"]))
    result = stokeslet.run(c.Case(c.Fluid(), [cell], estimate=c.Estimate(c.Velocity("cell", "Z"))))
    estimate, reference = result.estimate, result.estimate.reference
    assert abs(estimate.value + estimate.error - 2 / 3) <= estimate.uncertainty
    assert len(reference.sources) >= 3 and reference.slip < 0.1
    assert (reference.precision, reference.stopped_by, reference.ends) == (None, None, None)
    body, swimmer = result.bodies[0], result.swimmers[0]
    assert (body.name, body.points, swimmer.name, swimmer.bodies) == ("cell", 40, "cell", ["cell"])
    assert np.allclose([body.force, body.torque], 0) and np.allclose(body.centroid, 0, atol=0.05)
    assert np.allclose([body.velocity, body.spin], [swimmer.velocity, swimmer.spin], atol=0.05)
    assert swimmer.power > 0


def test_check_sweep_and_resistance() -> None:
    checked = stokeslet.check(case="shear-circle", settings={"points": 16}, memory=1e9)
    assert checked.points == 16 and checked.spacing > 0 and checked.stable_step > 0 and checked.memory > 0
    assert len(checked.warnings) == len(checked.warning_codes)

    swept = stokeslet.sweep(
        case="shear-circle",
        path="points",
        values=[16, 32],
        settings={},
        out="sweep",
        mat=True,
        memory=1e9,
        progress=False,
    )
    assert (swept.path, swept.values, swept.best) == ("points", [16, 32], 1)
    assert [report.points for report in swept.reports] == [16, 32]

    ball = c.Case(c.Fluid(), [c.Body("ball", c.Sphere(ORIGIN, 1, 40), motion=c.Prescribed())])
    found = stokeslet.resistance(
        case=ball,
        settings={},
        about=ORIGIN,
        precision=1e-3,
        out="matrices",
        mat=True,
        memory=1e9,
        progress=False,
    )
    exact = np.pi * np.diag([6, 6, 6, 8, 8, 8])
    assert (abs(found.resistance.corrected - exact) <= found.resistance.uncertainty).all()
    assert np.allclose(found.mobility.computed @ found.resistance.computed, np.eye(6))
    assert (found.version, found.name, found.dimension, found.bodies) == (1, "case", 3, ["ball"])
    assert found.reliable and found.epsilon > 0 and not found.about.any() and found.reference.precision
    assert found.warnings == found.warning_codes == []


def test_errors_and_warnings() -> None:
    with pytest.raises(stokeslet.InputError) as refused:
        stokeslet.run("shear-circle", {"fluid.epsilon": -1})
    assert isinstance(refused.value, ValueError)
    with pytest.warns(stokeslet.StokesletWarning), pytest.raises(stokeslet.RunFailed) as failed:
        stokeslet.run("fiber-network", {"time.steps": 12})
    assert isinstance(failed.value, RuntimeError) and failed.value.result.status == "failed"
