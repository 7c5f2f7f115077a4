"""Functions as formulas, and the types and defaults of what builds a case."""

import inspect
import math
import pickle
import pydoc
import random
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import stokeslet
from stokeslet import case as c
from stokeslet._format import ENUMS, STRUCTS
from stokeslet._ron import Value, write

MODES = np.arange(1, 4)
FUNCTIONS: list[Callable[..., Any]] = [
    lambda x, y: -(x**2) - -y / (2 * x) ** -1.5 / 3 - (x - (y - 1)) + 2**x**2 + (-y) ** 2,
    lambda y, x, a=0.3: a * np.arctan2(y, x) + np.hypot(x, y) * np.exp(-x) + np.log2(x) + np.tanh(1e-7 * y),
    lambda x, y: np.where((x > 0.5) & ~(y >= 0.7) | (x < 0.2), np.sqrt(x), abs(y - 0.5)),
    lambda x, y: np.clip(x, 0.3, 0.6) * np.sign(y - 0.5) + np.heaviside(x - y, 0.5) + np.minimum(x, y),
    lambda x, y: np.sum(np.sin(MODES * x) / MODES) + np.polyval([1, -2, 3], y) + np.array([x, y]) @ [2, 3],
    lambda x: np.interp(x, [0.2, 0.4, 0.9], [1, -1, 2]),
    lambda x, y: (
        np.select([x < 0.3, y < 0.5], [y, x > 0.6], 2) + np.where(True, x, y) + (y > 0.2).astype(float)
    ),
    lambda x: np.interp(x, xp=[0.3, 0.6], fp=[1, 2], left=0, right=5) + np.clip(x, a_min=0.2, a_max=0.4),
    lambda: 3,
]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_a_function_gives_the_run_its_own_values(function: Callable[..., Any]) -> None:
    points = np.random.default_rng(3).uniform(0.05, 1, (40, 2))
    body = c.Body("a", points, forces=[c.External([function, 0])])
    result = stokeslet.run(c.Case(c.Fluid(epsilon=0.1, outer_length=10), [body], time=None, estimate=None))
    names = [name for name in inspect.signature(function).parameters if name in "xy"]
    wanted = [function(**{name: point["xy".index(name)] for name in names}) for point in points]
    assert result.forces[0, :, 0] == pytest.approx(np.array(wanted), rel=1e-12, abs=1e-14)


def test_a_traced_stroke_keeps_its_kinks_and_its_derivatives() -> None:
    def swimmer(angle: Any) -> Value:  # noqa: ANN401
        line = c.Line([0, 0, 0], [1, 0, 0], 12)
        tail = c.Body("a", line, radius=0.08, motion=c.Swimming(path=c.Angle(angle)))
        estimate = c.Estimate(c.Centroid("a", "X"), against="Discrete")
        return c.Case(bodies=[tail], time=c.Time(1, steps=8), estimate=estimate, parameters={"a": 0.8})

    traced = swimmer(lambda s, t, a: a * s * np.sin(2 * np.pi * (s - np.minimum(t, 0.7))))
    written = swimmer("a*s*sin(2*pi*(s - min(t, 0.7)))")
    assert stokeslet.run(pickle.loads(pickle.dumps(traced))).steps == 9
    first, second = (stokeslet.gradient(case, "parameters.a") for case in (traced, written))
    assert first.vector == pytest.approx(second.vector, rel=1e-9) and first.value == second.value


def test_a_function_stands_for_a_vector_or_a_variant_and_sees_its_loop() -> None:
    assert write(lambda y, t: [y * t, 0], "Flow", "flow") == 'Formula(["y*t", "0"])'
    assert write(lambda s: (0, s, 1), "Curvature", "curvature") == 'Spatial(["0", "s", "1"])'
    assert (
        write(c.Rigid(lambda t: [t, 0], lambda t: -t), "Motion", "")
        == 'Rigid(force: ["t", "0"], torque: ["-t"])'
    )
    angles = [c.Angle(lambda s: size * s) for size in (1, 2)]  # noqa: B023
    assert [angle.unnamed for angle in angles] == [("1*s",), ("2*s",)]


@pytest.mark.parametrize(
    ("function", "advice"),
    [
        (lambda t: math.sin(t), "np.sin"),
        (lambda t: 1 if t < 1 else 0, "np.where"),
        (lambda s: max(s, 0.5), "np.maximum"),
        (lambda t: np.array([t, 1], dtype=float)[0], "np.sin"),
        (lambda t: t % 1, "square wave"),
        (lambda t: np.floor(t), "np.floor"),
        (lambda t: t == 1, "np.equal"),
        (lambda t: np.where(t, 1, 0), "compare"),
        (lambda t: t * random.random(), "random numbers"),
        (lambda t: 1 if isinstance(t, float) else t, "their type"),
        (lambda t: 1.0 * ((t > 1) + (t > 2)), "either"),
        (lambda t: np.where(t < 1, np.sqrt(1 - t), 0), "both sides"),
        (lambda t: np.where(t > 0, np.sin(t) / t, 1), "both sides"),
        (lambda s, t=0: s - t, "remove the default"),
        (lambda t: None, "real number"),
        (lambda t: 1j * t, "real number"),
        (lambda *all: all[0], "lambda s, t"),
        (lambda t: t.shape, "AttributeError"),
    ],
)
def test_what_cannot_be_traced_is_refused_with_what_to_write(
    function: Callable[..., Any], advice: str
) -> None:
    with pytest.raises(stokeslet.InputError, match=advice):
        c.Angle(function)


def test_a_default_does_not_hide_a_parameter() -> None:
    body = c.Body("a", [[0, 0]], forces=[c.External(lambda t, size=2: [size * t, 0])])
    case = c.Case(c.Fluid(epsilon=0.1), [body], parameters={"size": 2})
    for given in (case, pickle.loads(pickle.dumps(case))):
        with pytest.raises(stokeslet.InputError, match="does not follow the case's parameter"):
            stokeslet.check(given)
    with pytest.raises(stokeslet.InputError, match="no function"):
        write(c.Gravity(lambda t: [t, 0]), "Force", "force")


def test_a_mask_selects_points_and_a_count_may_be_a_float() -> None:
    assert write(np.arange(6) > 3, "Selection", "points") == "List([4, 5])"
    assert stokeslet.check("shear-circle", {"points": np.float64(32)}).points == 32


def test_help_is_short_and_shows_real_defaults() -> None:
    assert "Sphere(center, radius, count)" in pydoc.plain(pydoc.render_doc(c.Sphere)).splitlines()[2]
    shown = pydoc.plain(pydoc.render_doc(c.Body))
    assert "weights=Uniform(1.0)" in shown and "Ellipsis" not in shown and "numpy" not in shown


def test_every_default_that_is_shown_is_the_readers() -> None:
    line = c.Line([0, 0], [1, 0], 5)
    # Each value has only what it needs, and stands at a path of this case.
    case = c.Case(bodies=[c.Body("a", line, forces=[c.Gravity([0, 1])])], time=c.Time(1, steps=1))
    paths = {"Case": None, "Fluid": "fluid", "Body": "bodies.0", "Place": "bodies.0.place", "Time": "time"}
    paths |= {
        "Estimate": "estimate",
        "Output": "output",
        "Force": "bodies.0.forces.0",
        "Goal": "estimate.goal",
    }
    paths |= {"Motion": "bodies.0.motion", "Points": "bodies.0.points"}
    values = [c.Case(bodies=[]), c.Fluid(), c.Body("a", line), c.Place(), c.Time(1, steps=1), c.Estimate()]
    values += [c.Output(), c.Filament(1, 1), c.Surface(c.Tension(1)), c.Tether(c.Initial, 1), c.Rigid()]
    values += [c.Bending(c.Chain, 1), c.Swimming(), c.Prescribed(), c.Misfit("a", [[0, 0, 0]])]
    values += [c.Curve(["s", "0"], 0, 1, 5), c.FirstShape(5), c.Springs(links=c.Chain, law=c.Hooke(1))]

    def saved(value: Value) -> str:
        path = next(path for kind, path in paths.items() if value.name in ENUMS.get(kind, [kind]))
        stokeslet.save(case if path else value, "case.ron", {path: value} if path else {})
        return Path("case.ron").read_text()

    for value in values:
        parameters = inspect.signature(getattr(c, value.name)).parameters.values()
        defaults = {each.name: each.default for each in parameters if each.default is not each.empty}
        assert saved(Value(value.name, (), defaults | value.fields)) == saved(value), value.name
    assert set(STRUCTS) - {value.name for value in values} == {"Grid"}


def test_a_setting_takes_the_type_of_its_path() -> None:
    first, second = c.Body("a", c.Line([0, 0], [1, 0], 5), motion=c.Prescribed()), c.Body("b", [[0, 1]])
    first.fields["forces"] = [c.Springs(c.Chain, c.Hooke(1)), c.Bending(c.Chain, 1)]
    springs = c.Springs(("a", "b"), [[0, 0]], c.Hooke(1))
    case = c.Case(c.Fluid(epsilon=0.1), [first, second], [springs], time=c.Time(1, steps=2))
    settings = {
        "bodies.a.motion.points": [0, 1],
        "bodies.a.points.count": np.float64(6),
        "bodies[0].forces.Springs.stiffness": np.full(5, 2),
        "bodies.a.forces.1.stiffness": 3,
        "bodies.a.forces.1.curvature": lambda s: 2 * s,
        "interactions.0": c.Springs(("b", "a"), [[0, 4]], c.Hooke(2)),
        "bodies.b.copies": c.At([[0, 0], [0, 1]]),
        "bodies.b.copies.0.1": [0, 7],
        "fluid.flow": c.Formula(["y", 0]),
        "time": None,
    }
    stokeslet.save(case, "case.ron", settings)
    text = "".join(Path("case.ron").read_text().split())
    for part in [
        "List([0,1])",
        "count:6",
        "List([2.0,",
        "stiffness:3.0",
        'Formula("2*s")',
        'between:("b","a")',
    ]:
        assert part in text, part
    assert "time:" not in text and "[0.0,7.0]" in text
    with pytest.raises(stokeslet.InputError, match="pints"):
        stokeslet.check(case, {"bodies.a.motion.pints": [0, 1]})


def test_points_in_columns_get_the_hint_to_transpose() -> None:
    x = np.random.default_rng(0).random((3, 20))
    for call in (
        lambda: stokeslet.velocity(x.T, x, x, 0.1),
        lambda: stokeslet.velocity(x, x.T, x.T, 0.1),
        lambda: stokeslet.run(c.Case(bodies=[c.Body("a", x)])),
    ):
        with pytest.raises(stokeslet.InputError, match="transpose"):
            call()
