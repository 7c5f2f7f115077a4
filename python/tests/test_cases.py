"""Cases that are built in Python, against the command."""

import re
from pathlib import Path

import numpy as np
import pytest
import stokeslet
from conftest import Command
from stokeslet import case as c
from stokeslet._format import ENUMS, STRUCTS
from stokeslet._ron import Value, write

pytestmark = pytest.mark.filterwarnings("ignore::stokeslet.StokesletWarning")
DOCS = Path(__file__).resolve().parents[2] / "docs"


def with_arrays() -> Value:
    rng = np.random.default_rng(2)
    links = np.array([[0, 1], [1, 2], [2, 3]], dtype=float)
    springs = c.Springs(links, c.Power(2, 1), rest=np.full(3, 0.3), stiffness=np.float32([1, 2, 3]))
    forces = [
        springs,
        c.Tether(rng.random((2, 2)), 1, points=np.array([0, 3])),
        c.LinearBeams([[0, 1, 2, 0.1, 0, 0]]),
    ]
    name = 'a "b"\\ µ\n'
    beat = [[t, s, 3 + 0.01 * np.sin(s - t * np.pi / 2)] for t in range(4) for s in np.linspace(0, 1, 5)]
    bodies = [
        c.Body(name, rng.random((4, 2)) / 3, weights=rng.random(4), forces=forces, place=c.Place(turn=0.1)),
        c.Body("line", c.Line(from_=(2, 0), to=np.array([3, 0]), count=np.int64(4)), motion=c.Rigid),
        c.Body("tail", c.FirstShape(5), motion=c.Swimming(path=c.Shapes(np.array(beat)))),
    ]
    return c.Case(
        c.Fluid(epsilon=0.2, flow=c.Formula(["y", 0]), boundary=None),
        bodies,
        [c.Springs(between=[name, "line"], links=[(0, 1)], law=c.Hooke(1))],
        c.Time(0.1, "Heun", steps=4),
        c.Estimate(c.TimeAverage(c.Distance((name, 0), ("line", 1))), verify=np.True_),
        {"frames": 3, "probes": np.zeros((1, 2))},
    )


def test_a_saved_case_runs_to_the_same_bits(command: Command) -> None:
    result = stokeslet.run(with_arrays())
    stokeslet.save(with_arrays(), "saved.ron")
    assert command("run", "saved.ron", "--out", "out").returncode == 0
    assert np.array_equal(np.load("out/trajectory.npy"), result.positions)
    assert stokeslet.load("out").estimate == result.estimate and result.bodies[0].name == 'a "b"\\ µ\n'


def test_a_path_stands_for_a_file_and_is_saved_whole(command: Command) -> None:
    np.save("p.npy", np.eye(2))
    Path("deep").mkdir()
    stokeslet.save(c.Case(c.Fluid(epsilon=1), [c.Body("a", Path("p.npy"))]), "deep/case.ron")
    assert "2 points in 2D" in command("check", "deep").stdout


def test_settings_take_numbers_text_arrays_and_parts() -> None:
    settings = {
        "points": np.int32(16),
        "fluid.epsilon": np.float64(0.2),
        "time.method": "Heun",
        "time.steps": c.Fixed(7),
        "estimate.split": False,
        "estimate.goal": c.Area("cell"),
        "fluid.flow": None,
        "output.probes": np.eye(2),
        "bodies.cell.forces.0": c.Gravity((0, 1)),
        "bodies.cell.weights": c.ArcLength,
    }
    stokeslet.save("shear-circle", "case.ron", settings)
    text = Path("case.ron").read_text()
    expected = [
        "count: 16",
        "epsilon: 0.2",
        "Heun",
        "Fixed(7)",
        "split: false",
        "Area(",
        "flow: None",
        "List(",
        "Gravity(",
        "ArcLength",
    ]
    assert [words for words in expected if words not in text] == []


def example(kind: str) -> object:
    """Some value of a Rust type, with every field given."""
    if wrapped := re.fullmatch(r"(Option|Box|Vec)<(.*)>", kind):
        return [example(wrapped[2])] if wrapped[1] == "Vec" else example(wrapped[2])
    if kind in STRUCTS:
        return built(kind, STRUCTS[kind])
    if kind in ENUMS:
        return built(*next(iter(ENUMS[kind].items())))
    if kind.startswith("("):
        return tuple(map(example, kind[1:-1].split(", ")))
    return {
        "String": "a",
        "PathBuf": "a",
        "bool": True,
        "[usize; 2]": [0, 1],
        "CustomParameters": {"a": 1},
    }.get(kind, 1)


def built(name: str, content: dict[str, str] | str | None) -> object:
    if name == "None":
        return None
    if isinstance(content, dict):
        return getattr(c, name)(
            **{
                key.replace("from", "from_"): example(kind)
                for key, kind in content.items()
                if key != "version"
            }
        )
    return getattr(c, name)(*([example(content)] if content else []))


def cases_around(kind: str, text: str, seen: tuple[str, ...] = ()) -> list[str]:
    """The texts of cases that hold a value of this `kind`, which has this `text`."""
    if kind == "Case":
        return [text]
    holders = [(name, "", fields) for name, fields in STRUCTS.items()]
    holders += [
        (enum, name, content)
        for enum, variants in ENUMS.items()
        for name, content in variants.items()
        if isinstance(content, dict)
    ]
    for holder, name, fields in (each for each in holders if each[0] not in (*seen, kind)):
        for key, form in (("{}", "{}"), ("Option<{}>", "{}"), ("Vec<{}>", "[{}]")):
            if places := [field for field, each in fields.items() if each == key.format(kind)]:
                texts = {field: write(example(each), each, "") for field, each in fields.items()} | {
                    places[0]: form.format(text)
                }
                return cases_around(
                    holder, f"{name}({', '.join(f'{a}: {b}' for a, b in texts.items())})", (*seen, kind)
                )
    return cases_around("Force", f"LinearBeams({text})") if kind == "Rows" else []


@pytest.mark.parametrize("kind", ENUMS)
def test_the_reader_knows_every_builder_and_no_other_name(kind: str) -> None:
    for name, content in ENUMS[kind].items():
        (text,) = cases_around(kind, write(built(name, content), kind, ""))
        assert name in stokeslet._native.Source("case", text, []).portable_text()
    with pytest.raises(stokeslet.InputError) as refused:
        stokeslet._native.Source("case", cases_around(kind, "Nonesuch")[0], []).portable_text()
    assert str(refused.value).split("choices are: ")[1].split(", ") == list(ENUMS[kind])


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (c.Body("a", c.Sphere(center=[0, 0, 0], radius=-1, count=9)), "bodies.0.points.radius"),
        (c.Body("a", c.Sphere(center=[0, 0, 0], radius=1)), "`count` is missing"),
        (c.Body("a", c.Sphere(center=[0, 0, 0], radios=1, count=9)), "did you mean `radius`"),
        (c.Body("a", c.Circle([0, 0], 1, 9.5)), "whole number"),
        (c.Body("a", c.Hooke(1)), "no kind of points `Hooke`"),
        (c.Body("a", [[0, np.nan]]), "NaN|finite"),
        (c.Body("a", [[0, 1j]]), "real numbers"),
        (c.Body("a", [[0, 0]], forces=c.Gravity([0, 1])), "is no list"),
        (c.Body("a", [[0, 0]], motion="Rigid(), x"), "is none of"),
        (c.Fluid(), "must be a `Body`"),
    ],
)
def test_a_faulty_part_is_named(body: Value, words: str) -> None:
    with pytest.raises(stokeslet.InputError, match=words):
        stokeslet.check(c.Case(c.Fluid(epsilon=1), [body]))


@pytest.mark.filterwarnings("error::stokeslet.StokesletWarning")
@pytest.mark.parametrize("page", [DOCS / "python.md", DOCS / "derivatives.md", DOCS.parent / "README.md"])
def test_the_examples_in_the_docs_run(page: Path) -> None:
    examples = re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    assert examples
    exec("\n".join(examples), {})


def test_parameters_and_varying_loads_reach_the_case() -> None:
    motion = c.Rigid(force=["6*pi*rate*t", 0, 0], torque=np.zeros(3))
    ball = c.Body("ball", c.Sphere([0, 0, 0], 1, 40), motion=motion)
    goal = c.Estimate(c.Centroid("ball", "X"))
    case = c.Case(bodies=[ball], time=c.Time(1, steps=4), estimate=goal, parameters={"rate": 2})
    estimate = stokeslet.run(case, settings={"parameters.rate": 3}).estimate
    assert estimate.value + estimate.error == pytest.approx(1.5, abs=estimate.uncertainty)


def test_copies_widths_magnets_and_goals_reach_the_case(tmp_path: Path) -> None:
    (tmp_path / "shifts.csv").write_text("x,y,z\n0,0,0\n0,1,0\n")
    rod = c.Filament(100, 1, c.Spatial(["cy", 0, 1]), twisting=0.5, start=c.Clamped)
    forces = [rod, c.Magnet([1, 0, 0], [0, 0, "sin(t)"])]
    output = c.Output(goals=[c.Stresslet("a", ("X", "Z")), c.Position("a[1]", 7, "Z")])
    results = []
    for copies in (
        c.Grid([1, 2], [1, 1]),
        c.At(np.array([[0, 0, 0], [0, 1, 0]])),
        c.At(tmp_path / "shifts.csv"),
    ):
        body = c.Body("a", c.Line([0, 0, 0], [1, 0, 0], 8), forces=forces, copies=copies, radius=0.12)
        case = c.Case(bodies=[body], time=c.Time(0.2, c.Implicit, steps=3), estimate=None, output=output)
        results.append(stokeslet.run(case))
    for result in results:
        assert np.array_equal(result.goals[1].values, results[0].positions[:, 15, 2])
    assert c.Grid([0, 0], [1, 1], [3, 3]).fields["count"] == [3, 3]


def test_a_solid_gives_its_corrected_goals_traction_and_flow() -> None:
    ball = c.Body("ball", c.Sphere([0, 0, 0], 1, 100), motion=c.Prescribed(path=c.Translate([1, 0, 0])))
    result = stokeslet.run(c.Case(bodies=[ball], output=c.Output(goals=[c.Power])))
    (power,) = result.goals
    assert power.value + power.error == pytest.approx(6 * np.pi, abs=power.uncertainty)
    assert np.allclose(result.traction, [1.5, 0, 0], atol=2e-3)
    assert np.allclose(result.velocity([[0, 0, 0], [2, 0, 0]], corrected=True)[:, 0], [1, 0.6875], atol=1e-5)
    assert result.pressure([2, 0, 0], corrected=True) == pytest.approx(0.375, abs=1e-4)
