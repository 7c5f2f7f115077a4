"""The commands, on scenarios, case files and cases built in Python."""

import math
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from . import _native, _ron, _settings
from ._progress import Progress
from ._records import StokesletWarning
from ._results import Check, Gradient, Result, RunFailed, Sweep, resistance_of
from ._ron import Value
from .report import Resistance

File = str | PathLike[str]
Settings = Mapping[str, object] | None

# The native module counts bytes in 64 bits.
MOST_BYTES = 2**64 - 1


def _source(case: File | Value, settings: Settings) -> _native.Source:
    name, text = ("case", _ron.write(case, "Case", "case")) if isinstance(case, Value) else (case, None)
    settings = {path: _ron.with_formulas(value, path) for path, value in (settings or {}).items()}
    changes: list[tuple[str, str]] = []
    # A scenario's parameters make the case that the other settings change.
    for path, value in sorted(settings.items(), key=lambda setting: _settings.is_of_the_case(setting[0])):
        changes += [
            (path, each) for each in _settings.texts(_native.Source(name, text, changes), path, [value])
        ]
    for frozen in sorted(_ron.frozen_names([case, settings]) or []):
        if _native.Source(name, text, changes).has_a_parameter(frozen):
            raise _native.InputError(
                f"a function's argument `{frozen}` has a default, so it does not follow the case's "
                "parameter of that name\n  help: remove the default, or rename a constant"
            )
    return _native.Source(name, text, changes)


def _bytes(memory: float) -> int:
    """A memory budget as the native module takes it. An infinite one is the largest that it can hold."""
    if math.isnan(memory):
        raise _native.InputError("memory: this is no number\n  help: give a budget in bytes, such as 2e9")
    return int(min(max(memory, 0), MOST_BYTES))


@contextmanager
def _request(
    out: File | None, mat: bool, memory: float | None, progress: bool, resume: bool = False
) -> Iterator[dict[str, object]]:
    show = Progress()
    budget = None if memory is None else _bytes(memory)
    try:
        yield {"out": out, "mat": mat, "resume": resume, "memory": budget, "show": show if progress else None}
    except BaseException:
        # Warnings left in the log would pass for the next call's. The user's line lies beyond contextlib's.
        for text in _native.take_log():
            warnings.warn(text, StokesletWarning, stacklevel=4)
        raise
    finally:
        show.clear()


def _warn(texts: Iterable[str]) -> None:
    for text in [*_native.take_log(), *texts]:
        warnings.warn(text, StokesletWarning, stacklevel=3)


def run(
    case: File | Value,
    settings: Settings = None,
    *,
    out: File | None = None,
    mat: bool = False,
    resume: bool = False,
    memory: float | None = None,
    progress: bool = True,
) -> Result:
    """Simulates a case, and estimates the error. Ctrl-C stops it.

    Args:
        case: A scenario's name, a case file, or a `stokeslet.case.Case`.
        settings: Changes to it, as with the command's `--set`: `{"fluid.epsilon": 0.05, "time.method":
            "Heun"}`.
        out: A folder for the checkpoints and the result's files. By default nothing is written.
        mat: Whether that folder also gets one MAT-file.
        resume: Whether to go on from the checkpoint in that folder.
        memory: A budget in bytes. Steps that do not fit are recomputed.
        progress: Whether a long run shows how far it is, on standard error.

    Raises:
        InputError: The input is bad, and no work was done.
        RunFailed: The run stopped early.
    """
    with _request(out, mat, memory, progress, resume) as request:
        finished, failure = _source(case, settings).run(request)
    result = Result(finished)
    _warn(result.warnings)
    if failure is not None:
        error = RunFailed(failure)
        error.result = result
        raise error
    return result


def check(case: File | Value, settings: Settings = None, *, memory: float | None = None) -> Check:
    """Validates a case without running it, and says about how long the run and its estimate will take."""
    with _request(None, False, memory, False) as request:
        checked = Check(*_source(case, settings).check(request))
    _warn(checked.warnings)
    return checked


def sweep(
    case: File | Value,
    path: str,
    values: Iterable[object],
    settings: Settings = None,
    *,
    out: File | None = None,
    mat: bool = False,
    memory: float | None = None,
    progress: bool = True,
) -> Sweep:
    """Runs a case side by side for each of the `values` of the setting `path`. The other arguments are those
    of `run`.
    """
    given = [values] if isinstance(values, str) else list(values)
    source = _source(case, settings)
    texts = _settings.texts(source, path, given)
    with _request(out, mat, memory, progress) as request:
        swept = Sweep(given, *source.sweep(path, texts, request))
    for text, report in zip(texts, swept.reports, strict=True):
        _warn(f"{path}={text}: {warning}" for warning in [report.failure, *report.warnings] if warning)
    return swept


def gradient(
    case: File | Value,
    paths: str | Iterable[str],
    settings: Settings = None,
    *,
    out: File | None = None,
    mat: bool = False,
    resume: bool = False,
    memory: float | None = None,
    progress: bool = True,
) -> Gradient:
    """The derivatives of a case's goal by the numbers, vectors or tables that some `paths` name, as those of
    `settings` would. All of them together cost a few runs. The other arguments are those of `run`.

    They are those of the computed model with its time error removed, and have no spatial correction.

    Raises:
        InputError: A path names no real number, or the goal has no value.
        RuntimeError: The run stopped early.
    """
    wanted = [paths] if isinstance(paths, str) else list(paths)
    with _request(out, mat, memory, progress, resume) as request:
        found = Gradient(wanted, *_source(case, settings).gradient(wanted, request))
    _warn(found.warnings)
    return found


def resistance(
    case: File | Value,
    settings: Settings = None,
    *,
    about: Sequence[float] | None = None,
    precision: float | None = None,
    out: File | None = None,
    mat: bool = False,
    memory: float | None = None,
    progress: bool = True,
) -> Resistance:
    """The `resistance` and `mobility` matrices of a case's solids, each `computed`, `corrected` and with its
    `uncertainty`.

    Motions and torques refer to the point `about`, by default to each solid's centre. With a `precision`, the
    matrices are refined at any cost until each uncertainty is that share of the diagonal. The other arguments
    are those of `run`.
    """
    with _request(out, mat, memory, progress) as request:
        matrices = resistance_of(*_source(case, settings).resistance(about, precision, request))
    _warn(matrices.warnings)
    return matrices


def load(folder: File) -> Result:
    """Reads the output folder of a run back. The result gives the flow anywhere at each frame, without
    running again.
    """
    result = Result(_native.Run.load(folder))
    _warn(result.warnings)
    return result


def save(case: File | Value, path: File, settings: Settings = None) -> None:
    """Writes a case file, which the command runs to the same bits as `run(case, settings)`."""
    Path(path).write_text(_source(case, settings).portable_text(), encoding="utf-8")
