"""Results as typed objects that can be copied, and their plots."""

import copy
import pickle
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
import stokeslet
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from PIL import Image
from stokeslet import case as c

FROZEN = Path(__file__).resolve().parents[2] / "tests" / "frozen"
OF_THE_TIME = {"estimate.against": "Discrete"}


@pytest.fixture(autouse=True)
def without_a_screen() -> Iterator[None]:
    plt.switch_backend("agg")
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def sperm() -> stokeslet.Result:
    return stokeslet.run("sperm", OF_THE_TIME)


def pixels(ax: Axes) -> np.ndarray:
    ax.figure.canvas.draw()
    return np.asarray(ax.figure.canvas.buffer_rgba(), dtype=float)[::-1, :, :3]


def labels(ax: Axes) -> list[str]:
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_mypy_knows_a_results_parts() -> None:
    Path("study.py").write_text(
        "import stokeslet\n"
        "from stokeslet.case import Angle, Body, Sphere\n"
        "Body('a', Sphere([0, 0, 0], 1, 9), motion=Angle(lambda s, t: s * t))\n"
        "result = stokeslet.run('sphere-drag')\n"
        "assert result.estimate is not None\n"
        "reveal_type((result.estimate.corrected, result.bodies['a'].points, result.estimate.time.total))\n"
        "result.estimate.corected\n"
    )
    said = subprocess.run([sys.executable, "-m", "mypy", "study.py"], capture_output=True, text=True).stdout
    assert "tuple[float | None, int, float]" in said.replace("builtins.", ""), said
    assert 'no attribute "corected"' in said and "Found 1 error" in said, said


def test_bodies_go_by_their_names(sperm: stokeslet.Result) -> None:
    assert sperm.bodies["tail"] is sperm.bodies[1] and "head" in sperm.bodies and len(sperm.bodies[:1]) == 1
    assert sperm.positions[-1, sperm.points_of("tail")].mean(axis=0) == pytest.approx(
        sperm.bodies[1].centroid
    )
    with pytest.raises(KeyError, match="'head', 'tail'"):
        sperm.bodies["tale"]


@pytest.mark.filterwarnings("ignore::stokeslet.StokesletWarning")
def test_an_estimate_in_doubt_corrects_nothing() -> None:
    settings = {"rest_length": 6.3, "points": 32, "estimate.goal": c.Position("cell", 0, "X")}
    estimate = stokeslet.run("shear-circle", settings).estimate
    assert estimate.value is not None and estimate.corrected is None


def test_the_flow_fills_a_cavity_and_names_its_plane() -> None:
    ball = c.Body("ball", c.Sphere([1.5, 0.5, 0], 1, 40), motion=c.Prescribed(path=c.Translate([1, 0, 0])))
    ax = stokeslet.run(c.Case(c.Fluid(boundary=c.Sphere([0, 0, 0], 3.5)), [ball], estimate=None)).plot("flow")
    segments = [
        line for each in ax.collections if isinstance(each, LineCollection) for line in each.get_segments()
    ]
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_title("right")) == ("x", "z", "in the plane y = 0.5")
    assert np.concatenate(segments)[:, 0].min() < -3 and np.hypot(*np.concatenate(segments).T).max() < 3.5


def test_a_pickled_or_copied_result_is_whole() -> None:
    result = stokeslet.run("sphere-drag", out="out")
    for original in (result, stokeslet.load("out"), stokeslet.run("shear-circle")):
        place = [2.0] * original.dimension
        for twin in (pickle.loads(pickle.dumps(original)), copy.copy(original), copy.deepcopy(original)):
            assert type(twin) is stokeslet.Result and twin == original and str(twin) == str(original)
            assert np.array_equal(twin.velocity(place), original.velocity(place))
            assert twin._repr_html_() == original._repr_html_()
            assert np.array_equal(pixels(twin.plot()), pixels(original.plot()))
            plt.close("all")
    twin = pickle.loads(pickle.dumps(result))
    # Stokes' flow ahead of a sphere.
    assert twin.velocity([2, 0, 0], corrected=True)[0] == pytest.approx(11 / 16, abs=1e-5)
    for other in (
        stokeslet.gradient("sphere-drag", "radius"),
        stokeslet.sweep("sphere-drag", "radius", [1, 2]),
    ):
        twin = pickle.loads(pickle.dumps(other))
        assert type(twin) is type(other) and twin == other and twin.plot().has_data()


def test_stored_pickles_open() -> None:
    record, result = pickle.loads((FROZEN / "results.pickle").read_bytes())
    assert record.steps == 2 and str(record) == "a summary"
    assert result.velocity(result.positions[-1]) == pytest.approx(result.velocities[-1])


def test_a_sphere_is_drawn_round_in_the_users_coordinates() -> None:
    ball = c.Body("ball", c.Sphere([3, 0, 5], 2, 20), motion=c.Prescribed(path=c.Translate([1, 0, 0])))
    result = stokeslet.run(c.Case(bodies=[ball], estimate=None))
    _, (ax, beside) = plt.subplots(1, 2)
    assert result.plot(ax=ax, plane="xz") is ax and not beside.has_data()
    red, _, blue = pixels(ax).transpose(2, 0, 1)
    places = ax.transData.inverted().transform(np.argwhere(blue > red + 20)[:, ::-1] + 0.5)
    assert np.hypot(*(places - [3, 5]).T).max() == pytest.approx(2, rel=0.02)
    assert len(places) * np.ptp(ax.get_xlim()) ** 2 / ax.bbox.width**2 == pytest.approx(4 * np.pi, rel=0.02)

    flow = result.plot("flow", plane="xz", extent=(-2, 8, 0, 10))
    lines = max(
        (each for each in flow.collections if isinstance(each, LineCollection)),
        key=lambda each: len(each.get_segments()),
    )
    assert 1.98 < np.hypot(*(np.concatenate(lines.get_segments()) - [3, 5]).T).min() < 2.3
    assert len(flow.patches) > 10


def test_a_beat_is_seen_face_on_and_bodies_go_on_3d_axes(sperm: stokeslet.Result) -> None:
    beat, bodies = sperm.plot("beat"), sperm.plot()
    assert (beat.get_xlabel(), beat.get_ylabel()) == ("x", "y")
    for color in ("speed", "force", "error"):
        assert len(sperm.plot(color=color).figure.axes) == 2
    in_space = sperm.plot(ax=plt.figure().add_subplot(projection="3d"))
    for ax in (bodies, in_space):
        red, _, blue = pixels(ax).transpose(2, 0, 1)
        assert (blue > red + 40).sum() > 300 and (red > blue + 40).sum() > 300


def test_a_goal_has_the_band_that_is_known_and_no_other(sperm: stokeslet.Result) -> None:
    ball = c.Body("ball", c.Sphere([0, 0, 0], 1, 40), motion=c.Rigid([0, 0, 6 * np.pi]))
    output = c.Output(goals=[c.Velocity("ball", "Z")])
    case = c.Case(
        bodies=[ball], time=c.Time(2, steps=4), estimate=c.Estimate(c.Centroid("ball", "Z")), output=output
    )
    result = stokeslet.run(case)
    ax = result.plot("goal")
    t, z = ax.collections[0].get_paths()[0].vertices.T
    # One edge of the band is Stokes' motion.
    assert all(abs(z[t == each] - each).min() < 1e-4 < abs(z[t == each] - each).max() for each in (0.5, 2))
    assert labels(ax) == ["computed", "error, checked at the end", "corrected ± uncertainty"]
    assert labels(result.plot("goal", goal=0)) == ["computed", "corrected ± uncertainty"]
    assert "only the time error is known" in labels(sperm.plot("goal"))


def test_sweeps_and_gradients_plot_their_numbers() -> None:
    ax = stokeslet.sweep("sphere-drag", "radius", [2, 1]).plot()
    assert ax.containers[1].lines[0].get_ydata() == pytest.approx([6 * np.pi, 12 * np.pi], rel=1e-5)
    assert labels(stokeslet.sweep("shear-circle", "time.method", [c.Heun, "Rk4"], OF_THE_TIME).plot()) == [
        "time error; the rest is unknown"
    ]
    found = stokeslet.gradient("sphere-drag", ["radius", "fluid.viscosity"])
    assert [bar.get_width() for bar in found.plot().patches] == list(found.vector[::-1])


def test_a_movie_has_every_frame(sperm: stokeslet.Result) -> None:
    with Image.open(sperm.animate("beat.gif", color="speed", dpi=40)) as movie:
        assert movie.n_frames == len(sperm.times)
    assert plt.get_fignums() == []


def test_bad_requests_say_what_to_ask_for(sperm: stokeslet.Result) -> None:
    for call, advice in [
        (lambda: sperm.plot("beet"), "beat"),
        (lambda: sperm.plot(color="red"), "speed"),
        (lambda: sperm.plot(plane="xx"), "two of the letters"),
        (lambda: sperm.plot("flow", extent=(1, 0, 0, 1)), "left, right"),
        (lambda: sperm.plot("goal", goal=3), "output.goals"),
        (lambda: sperm.animate("beat.txt"), "gif"),
        (lambda: stokeslet.run("sphere-drag").animate("a.gif"), "one instant"),
    ]:
        with pytest.raises(stokeslet.InputError, match=advice):
            call()
