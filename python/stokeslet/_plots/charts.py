"""Goals over time and over a sweep, and derivatives. A time error never poses as the whole."""

import numbers
from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from .._arrays import Array
from .._native import InputError
from ..report import Estimate, Goal, Report

# The words with which the report starts the name of an average.
AVERAGE_OF = "time average of "
# More derivatives than this are drawn as lines, since their bars could not be named.
MOST_BARS = 24
# Positive values of a sweep that span more than this factor get a logarithmic axis.
WIDE_RANGE = 20
OF_THE_TIME = "time error; the rest is unknown"


def plain(text: str) -> str:
    """A user's `text` as matplotlib shows it unchanged."""
    return text.replace("`", "").replace("$", r"\$")


def axes_for(ax: Axes | None) -> Axes:
    """The user's axes, or new ones."""
    return plt.subplots(layout="constrained")[1] if ax is None else ax


def _chosen(report: Report, number: int | None) -> Estimate | Goal | None:
    """The saved goal with this `number`, or else the estimate's own."""
    if number is None:
        return report.estimate
    if not isinstance(number, int | np.integer) or not -len(report.goals) <= number < len(report.goals):
        raise InputError(f"goal: there is no goal {number}\n  help: `output.goals` has {len(report.goals)}")
    return report.goals[number]


def goal(report: Report, times: Array, ax: Axes | None, number: int | None) -> Axes:
    """A goal at each of the `times` of a run's frames."""
    chosen = _chosen(report, number)
    if number is None and (chosen is None or not len(chosen.values)) and report.goals:
        chosen = report.goals[0]
    if chosen is None and report.failure is not None:
        raise InputError("a run that failed has no estimate\n  help: it keeps the values of `output.goals`")
    if chosen is None or not len(chosen.values):
        raise InputError(
            "this run has no goal with a value at each frame\n  help: give its `estimate` a `goal`, or its "
            "`output` some `goals`"
        )
    ax = axes_for(ax)
    # The estimate has what it averages at each frame, and a saved goal the average so far.
    is_averaged = isinstance(chosen, Estimate) and chosen.goal.startswith(AVERAGE_OF)
    (line,) = ax.plot(times, chosen.values, "o" if len(times) == 1 else "-", label="computed")
    colour = line.get_color()
    if len(chosen.errors):
        label = OF_THE_TIME if chosen.uncertainty is None else "error, checked at the end"
        ax.fill_between(
            times, chosen.values, chosen.values + chosen.errors, color=colour, alpha=0.25, lw=0, label=label
        )
    if is_averaged:
        ax.plot(times[[0, -1]], np.full(2, chosen.value), "--", color=colour, lw=1, label="its mean")
    if chosen.corrected is None:
        ax.plot([], [], " ", label="the error is in doubt" if chosen.doubts else "the error is not estimated")
    elif chosen.uncertainty is None:
        ax.plot(
            [], [], " ", label="only the time error is known" if len(times) > 1 else "the error is unknown"
        )
    elif is_averaged:
        low, high = chosen.corrected - chosen.uncertainty, chosen.corrected + chosen.uncertainty
        ax.fill_between(
            times[[0, -1]], low, high, color="C1", alpha=0.6, label="corrected mean ± uncertainty"
        )
    else:
        label = "corrected ± uncertainty"
        ax.errorbar(
            times[-1], chosen.corrected, chosen.uncertainty, fmt="o", color="C1", capsize=4, label=label
        )
    ax.set(xlabel="time", ylabel=plain(chosen.goal.removeprefix(AVERAGE_OF) if is_averaged else chosen.goal))
    ax.legend()
    return ax


def _places(values: Sequence[Any], ax: Axes) -> Array:
    """Where the `values` of a sweep stand on the lower axis. Those that are no numbers are counted."""
    if not all(isinstance(value, numbers.Real) and not isinstance(value, bool) for value in values):
        ax.set_xticks(range(len(values)), [plain(str(getattr(value, "__name__", value))) for value in values])
        return np.arange(len(values), dtype=float)
    places = np.array(values, dtype=float)
    if 0 < WIDE_RANGE * places.min() < places.max():
        ax.set_xscale("log")
    return places


def sweep(
    path: str, values: Sequence[Any], reports: Sequence[Report], ax: Axes | None, number: int | None
) -> Axes:
    """A goal of some `reports`, against the `values` of the setting `path`."""
    finished = [index for index, report in enumerate(reports) if report.failure is None]
    if not finished:
        raise InputError("every run of this sweep has failed\n  help: each report's `failure` says why")
    if number is None and all(reports[index].estimate is None and reports[index].goals for index in finished):
        number = 0
    goals = {index: found for index in finished if (found := _chosen(reports[index], number)) is not None}
    if not goals:
        raise InputError("no run of this sweep has finished with a goal\n  help: give the case an `estimate`")
    ax = axes_for(ax)
    places = _places(values, ax)
    series: dict[str, list[tuple[float, float, float]]] = {}
    for index in sorted(goals, key=lambda index: places[index]):
        found, place = goals[index], places[index]
        if found.value is not None:
            series.setdefault("computed", []).append((place, found.value, 0))
        if found.error is None or (reports[index].steps == 0 and found.uncertainty is None):
            continue
        typical = abs(found.error) / np.sqrt(reports[index].points)
        if not found.reliable:
            label, point = (
                "its error is in doubt",
                (place, typical if found.value is None else found.value, 0.0),
            )
        elif found.value is None:
            label, point = (OF_THE_TIME if found.uncertainty is None else "error"), (place, typical, 0.0)
        elif found.uncertainty is None:
            label, point = f"± {OF_THE_TIME}", (place, found.value, abs(found.error))
        else:
            label, point = "corrected ± uncertainty", (place, found.value + found.error, found.uncertainty)
        series.setdefault(label, []).append(point)
    for label, points in series.items():
        x, y, reach = np.transpose(points)
        marks = {"computed": ".--", "its error is in doubt": "x", f"± {OF_THE_TIME}": " "}.get(label, "o-")
        ax.errorbar(x, y, reach if reach.any() else None, fmt=marks, capsize=4, label=label)
    names = {found.goal for found in goals.values()}
    if "computed" in series:
        ax.set_ylabel(plain(names.pop()) if len(names) == 1 else "value")
    else:
        ax.set(ylabel="error of a typical point", yscale="log")
    ax.set_xlabel(plain(path))
    ax.legend()
    return ax


def gradient(name: str, derivatives: Mapping[str, Any], is_reliable: bool, ax: Axes | None) -> Axes:
    """The `derivatives` of the goal with this `name`, by their paths."""
    ax = axes_for(ax)
    title = plain(f"derivative of the {name}") + ("" if is_reliable else " (in doubt)")
    if sum(np.size(each) for each in derivatives.values()) <= MOST_BARS:
        bars = {
            plain(path) + "".join(f"[{index}]" for index in place): entry
            for path, each in derivatives.items()
            for place, entry in np.ndenumerate(each)
        }
        ax.barh(list(bars)[::-1], list(bars.values())[::-1])
        ax.axvline(0, color="k", lw=0.8)
        ax.set_xlabel(title)
        return ax
    for path, each in derivatives.items():
        columns = np.reshape(each, (len(np.atleast_1d(each)), -1)).T
        for number, column in enumerate(columns):
            ax.plot(column, ".-", label=plain(path) + (f", column {number}" if len(columns) > 1 else ""))
    ax.set(xlabel="entry", ylabel=title)
    ax.legend()
    return ax
