"""What the calls give back."""

import html
import json
from types import SimpleNamespace
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays
from ._arrays import Array
from ._native import InputError, Run

# The height of the page in a notebook, in pixels.
PAGE_HEIGHT = 800


class StokesletWarning(UserWarning):
    """Something that the user of a result should know. The result's `warning_codes` tell the kinds apart."""


class Record(SimpleNamespace):
    """The fields of a report as attributes, with lists of numbers as arrays. Where the command has a table,
    it prints as that.
    """

    __slots__ = ("_text",)
    _text: str

    def __repr__(self) -> str:
        return getattr(self, "_text", None) or super().__repr__()

    def __reduce__(self) -> tuple[Any, ...]:
        # A result's native run cannot cross to another process, so its fields and arrays go alone.
        return Record, (), (vars(self), {"_text": getattr(self, "_text", "")})


def _is_numeric(value: object) -> bool:
    if isinstance(value, list):
        return bool(value) and all(map(_is_numeric, value))
    return isinstance(value, int | float)


def _record(fields: dict[str, Any]) -> Record:
    is_array = {key for key, value in fields.items() if isinstance(value, list) and _is_numeric(value)}
    return Record(**{key: np.array(value) if key in is_array else value for key, value in fields.items()})


def record(text: str, fields: str) -> Record:
    """The record that prints as `text`, and has the `fields` of some JSON."""
    made: Record = json.loads(fields, object_hook=_record)
    made._text = text.rstrip()
    return made


class Result(Record):
    """A run. It prints as the summary, shows the page in a notebook, and has every field of `report.json`,
    such as `estimate`.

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

    def __init__(self, run: Run) -> None:
        report = record(run.summary(), run.report())
        super().__init__(**vars(report))
        self._text = report._text
        self._run = run
        self.times: Array = np.array(run.times())
        self.positions, self.velocities, self.forces, self.errors = run.arrays()
        self.traction = run.traction()
        for goal in self.goals:
            # A value that is not finite is absent from the report.
            goal.values = np.array(goal.values, dtype=float)
        self.links = np.array(run.links(), dtype=int).reshape(-1, 2)
        self.folder = run.folder()

    def _frame(self, frame: int) -> int:
        if not -len(self.times) <= frame < len(self.times):
            raise InputError(
                f"there is no frame {frame}\n  help: the run has {len(self.times)} frames, which count from 0"
            )
        return frame % len(self.times)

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

    def _repr_html_(self) -> str | None:
        page = self._run.page()
        if page is None and self.folder is not None and (self.folder / "report.html").exists():
            page = (self.folder / "report.html").read_text(encoding="utf-8")
        if page is None:
            return None
        style = f"width:100%;height:{PAGE_HEIGHT}px;border:0"
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(page)}"></iframe>'


class Gradient(Record):
    """The derivatives of a goal. It prints as a table, and has every field of `gradient.json`.

    Attributes:
        value: The goal's value, on the steps that the derivatives come from.
        gradient: The derivative by each path: a number, or an array in the shape of what the path names.
        vector: All of those in one flat array, in the order of the paths, as an optimizer takes them.
        reliable: Whether there are no `doubts`.
    """

    __slots__ = ()

    def __init__(self, paths: list[str], text: str, fields: str) -> None:
        given = json.loads(fields)
        # An entry that has no derivative is null, and has been warned of.
        arrays = {path: np.array(entries, dtype=float) for path, entries in given.pop("gradient").items()}
        super().__init__(**given)
        self._text = text.rstrip()
        self.gradient: dict[str, Any] = {
            path: each if each.ndim else float(each) for path, each in arrays.items()
        }
        if all(path in arrays for path in paths):
            self.vector: Array = np.concatenate([arrays[path].ravel() for path in paths])

    def __getattr__(self, name: str) -> NoReturn:
        if name == "vector":
            raise AttributeError(
                "`parameters` has no order: ask for each `parameters.NAME` to get a `vector`"
            )
        raise AttributeError(f"a gradient has no `{name}`")


class RunFailed(RuntimeError):
    """A run stopped early. Its `result` holds the frames up to then."""

    result: Result
