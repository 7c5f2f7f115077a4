"""What the calls give back."""

import html
import json
import os
from collections.abc import Iterable, Sequence
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, report
from ._arrays import Array
from ._native import InputError, Run

# Older pickles look for `Record` here.
from ._records import Record as Record
from ._records import blank, filled

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The height of the page in a notebook, in pixels.
PAGE_HEIGHT = 800

Colouring = Literal["body", "speed", "force", "error"]


def _in_a_frame(page: str) -> str:
    style = f"width:100%;height:{PAGE_HEIGHT}px;border:0"
    allowed = "allow-scripts allow-downloads"
    return f'<iframe sandbox="{allowed}" style="{style}" srcdoc="{html.escape(page)}"></iframe>'


def _need_matplotlib() -> None:
    try:
        import_module("matplotlib")
    except ImportError as error:
        raise ImportError("plots need matplotlib: pip install matplotlib") from error


def _unpickled(state: bytes) -> Run:
    """Pickles name this function, so it keeps its place."""
    return Run.from_bytes(state)


class _Pickled:
    """Stands for a native run in a pickle, and comes out of it as that run."""

    def __init__(self, run: Run) -> None:
        self.run = run

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self.run.to_bytes(),)


class Result(report.Report):
    """A run. It prints as the summary, shows the page in a notebook, and has every field of a
    `stokeslet.report.Report`, such as `estimate` and `bodies`. It can be pickled and copied whole.

    Attributes:
        times: The time of each frame.
        positions: Frames × points × coordinates, with the bodies one after another.
        velocities: The points' velocities, in the shape of `positions`.
        forces: The points' forces on the fluid, in the shape of `positions`.
        errors: The estimated error of `positions`, in their shape, or None. Only with the goal `ErrorNorm`
            has it been checked.
        traction: Points × coordinates: the force of the true solids on a unit of area of the fluid at the
            end, and zero on other bodies; or None.
        links: The pairs of linked points.
        folder: Where the results were written, or None.
    """

    __slots__ = ("_run",)

    times: Array
    positions: Array
    velocities: Array
    forces: Array
    errors: Array | None
    traction: Array | None
    links: NDArray[np.int64]
    folder: Path | None

    def __init__(self, run: Run) -> None:
        filled(self, "Report", json.loads(run.report()), vars(report))
        self._text = run.summary().rstrip()
        self._run = run
        self.times = np.array(run.times())
        self.positions, self.velocities, self.forces, self.errors = run.arrays()
        self.traction = run.traction()
        self.links = np.array(run.links(), dtype=int).reshape(-1, 2)
        self.folder = run.folder()

    def __reduce__(self) -> tuple[Any, ...]:
        return blank, (type(self),), (vars(self), {"_text": self._text, "_run": _Pickled(self._run)})

    def __copy__(self) -> "Result":
        twin = blank(type(self))
        vars(twin).update(vars(self))
        twin._text, twin._run = self._text, self._run
        return twin

    def _frame(self, frame: int) -> int:
        if not isinstance(frame, int | np.integer) or not -len(self.times) <= frame < len(self.times):
            raise InputError(
                f"there is no frame {frame}\n  help: the run has {len(self.times)} frames, which count from 0"
            )
        return int(frame) % len(self.times)

    def points_of(self, name: str) -> slice:
        """Where the points of the body with this `name` stand among all, as in
        `result.positions[:, result.points_of("tail")]`.
        """
        body = self.bodies[name]
        number = next(number for number, other in enumerate(self.bodies) if other is body)
        first = sum(other.points for other in self.bodies[:number])
        return slice(first, first + body.points)

    def velocity(self, places: ArrayLike, frame: int = -1, *, corrected: bool = False) -> Array:
        """The fluid's velocity at `places`, with the background flow, in one `frame`. It is as computed. For
        a case of one instant it can be `corrected`: that round the true solids, tubes and surfaces, which the
        first such call solves for again.
        """
        at, shape = _arrays.places(places, "places")
        frame = self._frame(frame)
        velocity = self._run.corrected_flow(at)[0] if corrected else self._run.velocity(at, frame)
        return velocity.reshape(*shape, at.shape[1])

    def pressure(self, places: ArrayLike, frame: int = -1, *, corrected: bool = False) -> Array:
        """The pressure at `places` in one `frame`, without that of the background flow. It can be `corrected`
        as `velocity` can.
        """
        at, shape = _arrays.places(places, "places")
        frame = self._frame(frame)
        pressure = self._run.corrected_flow(at)[1] if corrected else self._run.pressure(at, frame)
        return pressure.reshape(shape)

    def plot(
        self,
        what: Literal["bodies", "beat", "flow", "goal"] = "bodies",
        ax: "Axes | None" = None,
        *,
        frame: int = -1,
        frames: Iterable[int] | None = None,
        color: Colouring = "body",
        plane: str | None = None,
        extent: Sequence[float] | None = None,
        goal: int | None = None,
    ) -> "Axes":
        """Draws with matplotlib, and returns the axes.

        Args:
            what: The `"bodies"` in one frame; a `"beat"` of several frames, overlaid and coloured by time;
                the `"flow"` as streamlines; or the `"goal"` over time, with what is known of its error.
            ax: Your axes; by default new ones. Bodies and beats can also go on 3D axes.
            frame: The frame of the bodies or of the flow.
            frames: Those of a beat; by default up to 17 from the whole run.
            color: What the bodies are coloured by: `"body"`, `"speed"`, `"force"` or `"error"`.
            plane: The axes that point right and up, such as `"xz"`. By default a wall is the floor, and a
                planar beat is seen face on. The flow is that in this plane through the first body.
            extent: The flow's `(left, right, bottom, top)`.
            goal: The number of one of `output.goals`, in place of the estimate's own goal.
        """
        _need_matplotlib()
        from ._plots import charts, scenes

        if what == "goal":
            return charts.goal(self, self.times, ax, goal)
        stage = scenes.Stage(self._run, self.positions, self.times)
        if what == "bodies":
            return stage.plot_bodies(ax, self._frame(frame), color, plane)
        if what == "beat":
            if color != "body" or not (frames is None or np.iterable(frames)):
                raise InputError(
                    "a beat is coloured by time, and takes a list such as `frames=range(0, 9, 2)`"
                )
            return stage.plot_beat(
                ax, None if frames is None else [self._frame(each) for each in frames], plane
            )
        if what == "flow":
            return stage.plot_flow(ax, self._frame(frame), color, plane, extent)
        raise InputError(
            f'what: there is no plot of {what!r}\n  help: choose "bodies", "beat", "flow" or "goal", and '
            "give your axes as `ax=`"
        )

    def animate(
        self,
        path: str | os.PathLike[str],
        *,
        color: Colouring = "body",
        plane: str | None = None,
        fps: int = 12,
        dpi: float = 120,
    ) -> Path:
        """Saves the motion as a movie, and returns its path. A `.gif` needs only matplotlib, and an `.mp4` or
        a `.webm` needs ffmpeg too. `color` and `plane` are those of `plot`.
        """
        _need_matplotlib()
        from ._plots import scenes

        scenes.Stage(self._run, self.positions, self.times).save_movie(Path(path), color, plane, fps, dpi)
        return Path(path)

    def _repr_html_(self) -> str | None:
        try:
            page = self._run.page()
        except InputError:
            # The case's files are gone. A notebook then shows the folder's page, or else the summary.
            page = None
        if page is None and self.folder is not None and (self.folder / "report.html").exists():
            page = (self.folder / "report.html").read_text(encoding="utf-8")
        return None if page is None else _in_a_frame(page)


class Check(Record):
    """A case that is valid. It prints as a table.

    Attributes:
        points: The number of points.
        spacing: The median distance to a point's nearest neighbour, or None for a single point.
        stable_step: The method's largest stable step, or None if no mode limits it.
        memory: The expected memory, in bytes.
        warnings: What you should know.
        warning_codes: The code of each of those.
    """

    __slots__ = ()

    points: int
    spacing: float | None
    stable_step: float | None
    memory: int
    warnings: list[str]
    warning_codes: list[str]

    def __init__(self, text: str, fields: str) -> None:
        vars(self).update(json.loads(fields))
        self._text = text.rstrip()


class Sweep(Record):
    """The runs of a case at several values of one setting. It prints as a table, and shows its page in a
    notebook.

    Attributes:
        path: The setting.
        values: Its values, as they were given.
        reports: The report of each run.
        best: The number of the run with the smallest whole error. It is None if the setting changes the
            physics, or if only time errors are known.
    """

    __slots__ = ("_page",)

    path: str
    values: list[Any]
    reports: list[report.Report]
    best: int | None

    def __init__(self, values: list[Any], record: tuple[str, str], page: str) -> None:
        fields = json.loads(record[1])
        self.path, self.values, self.best = fields["path"], values, fields["best"]
        self.reports = [
            filled(blank(report.Report), "Report", each, vars(report)) for each in fields["reports"]
        ]
        self._text, self._page = record[0].rstrip(), page

    def plot(self, ax: "Axes | None" = None, *, goal: int | None = None) -> "Axes":
        """Draws the goal against the setting, with its error bars, and returns the axes. `goal` is the number
        of one of `output.goals`, in place of the estimate's own. For `ErrorNorm` it draws the error.
        """
        _need_matplotlib()
        from ._plots import charts

        return charts.sweep(self.path, self.values, self.reports, ax, goal)

    def _repr_html_(self) -> str:
        return _in_a_frame(self._page)


class Gradient(Record):
    """The derivatives of a goal. It prints as a table, and has every field of `gradient.json`.

    Attributes:
        goal: The goal, in words.
        value: The goal's value, on the steps that the derivatives come from.
        steps: The number of those steps.
        gradient: The derivative by each path: a number, or an array in the shape of what the path names.
        vector: All of those in one flat array, in the order of the paths, as an optimizer takes them.
        note: What the derivatives leave out.
        reliable: Whether there are no `doubts`.
    """

    __slots__ = ()

    version: int
    name: str
    goal: str
    value: float
    steps: int
    gradient: dict[str, Any]
    vector: Array
    note: str
    reliable: bool
    doubts: list[str]
    doubt_codes: list[str]
    warnings: list[str]
    warning_codes: list[str]

    def __init__(self, paths: list[str], text: str, fields: str) -> None:
        given = json.loads(fields)
        # An entry that has no derivative is null, and has been warned of.
        arrays = {path: np.array(entries, dtype=float) for path, entries in given.pop("gradient").items()}
        vars(self).update(given)
        self._text = text.rstrip()
        self.gradient = {path: each if each.ndim else float(each) for path, each in arrays.items()}
        if all(path in arrays for path in paths):
            self.vector = np.concatenate([arrays[path].ravel() for path in paths])

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws a bar for each derivative, or lines over the entries of long tables, and returns the axes."""
        _need_matplotlib()
        from ._plots import charts

        return charts.gradient(self.goal, self.gradient, self.reliable, ax)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> None:
            if name == "vector":
                raise AttributeError(
                    "`parameters` has no order: ask for each `parameters.NAME` to get a `vector`"
                )
            raise AttributeError(f"a gradient has no `{name}`")


def resistance_of(text: str, fields: str) -> report.Resistance:
    """The matrices that print as `text`, and have the `fields` of some JSON."""
    matrices = filled(blank(report.Resistance), "Resistance", json.loads(fields), vars(report))
    matrices._text = text.rstrip()
    return matrices


class RunFailed(RuntimeError):
    """A run stopped early. Its `result` holds the frames up to then."""

    result: Result
