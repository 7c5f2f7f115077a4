"""The values of settings as text. Each takes the type that its path has in the case."""

import contextlib
import re
from collections.abc import Sequence
from typing import TypeGuard

import numpy as np

from . import _ron
from ._format import ENUMS, STRUCTS
from ._native import InputError, Source
from ._tracing import Traced

# The time of a case of one instant.
INSTANT = "(end: 0, steps: Fixed(0))"


def is_of_the_case(path: str) -> bool:
    """Whether a `path` leads into the case, and not to a scenario's parameter."""
    return re.split(r"[.\[]", path.strip())[0].strip() in STRUCTS["Case"]


def _kind_within(kind: str, variant: str, key: str) -> str | None:
    """The type of the field or the number `key`, within a value of this `kind` that is this `variant`."""
    kind = re.sub(r"^(?:Option|Box)<(.*)>$", r"\1", kind)
    if not variant and "List" in ENUMS.get(kind, ()):
        # The shifts of copies are written as a bare list.
        kind = str(ENUMS[kind]["List"])
    content = ENUMS[kind].get(variant) if kind in ENUMS else STRUCTS.get(kind)
    if content is not None:
        return content.get(key) if isinstance(content, dict) else content
    if kind.startswith("(") and key in ("0", "1"):
        return kind.strip("()").split(", ")[int(key)]
    if listed := re.fullmatch(r"Vec<(.*)>|\[(\w+); \d\]", kind):
        return listed[1] or listed[2]
    return {"CustomParameters": "f64", "Components": "Component"}.get(kind)


def _kind_at(source: Source, path: str) -> str | None:
    """The Rust type of what a `path` names in the case; None if it names nothing there."""
    kind: str | None = "Case"
    for variant, key in source.way_along(path):
        kind = kind and _kind_within(kind, variant, key)
    return kind


def _of_a_parameter(given: object, path: str) -> str:
    """A value for a scenario's parameter, whose type only the scenario knows."""
    if isinstance(given, Traced):
        return given
    name = given.name if isinstance(given, _ron.Value) else getattr(given, "__name__", None)
    if name is None:
        # A whole number serves for a count and for a real number alike.
        return _ron.numbers(given, True, path)
    kinds = [kind for kind, variants in ENUMS.items() if name in variants] + [name] * (name in STRUCTS)
    if not kinds:
        raise InputError(
            f"{path}: {given!r} is no value for this\n  help: give a number, or text as after `--set`"
        )
    # A name may have several meanings, of which its values fit one.
    for kind in kinds[:-1]:
        with contextlib.suppress(InputError):
            return _ron.write(given, kind, path)
    return _ron.write(given, kinds[-1], path)


def _is_text(given: object) -> TypeGuard[str]:
    return isinstance(given, str) and not isinstance(given, Traced)


def texts(source: Source, path: str, values: Sequence[object]) -> list[str]:
    """Some `values` for the setting `path` of a case. Text stands as it would after the command's `--set`."""
    has_types = is_of_the_case(path) and not all(_is_text(given) for given in values)
    kind = _kind_at(source, path) if has_types else None
    written = []
    for given in values:
        if _is_text(given):
            written.append(given)
        elif given is None:
            written.append(INSTANT if kind == "Time" else "None")
        elif isinstance(given, bool | np.bool_):
            written.append(str(given).lower())
        elif kind is not None:
            written.append(_ron.write(given, kind, path))
        else:
            # The case's reader refuses a path that leads nowhere, whatever its value.
            written.append("()" if has_types else _of_a_parameter(given, path))
    return written
