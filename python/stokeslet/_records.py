"""Reports as objects."""

import re
from collections.abc import Mapping
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, Protocol, SupportsIndex, TypeVar, overload

import numpy as np

from ._format import REPORTS

# An error names up to this many bodies.
MOST_NAMES_SHOWN = 12

# A type checker lets a namespace have any attribute, and would miss a misspelt one.
if TYPE_CHECKING:

    class _Namespace: ...
else:
    _Namespace = SimpleNamespace


class StokesletWarning(UserWarning):
    """Something that the user of a result should know. The result's `warning_codes` tell the kinds apart."""


class Record(_Namespace):
    """The fields of a report as attributes, with lists of numbers as arrays. Where the command has a table,
    it prints as that.
    """

    __slots__ = ("_text",)
    _text: str

    def __repr__(self) -> str:
        return getattr(self, "_text", None) or super().__repr__()

    def __eq__(self, other: object) -> bool:
        return _are_equal(vars(self), vars(other)) if isinstance(other, SimpleNamespace) else NotImplemented

    def __reduce__(self) -> tuple[Any, ...]:
        slots = [name for kind in type(self).__mro__ for name in getattr(kind, "__slots__", ())]
        hidden = {name: getattr(self, name) for name in slots if hasattr(self, name)}
        return blank, (type(self),), (vars(self), hidden)


Kind = TypeVar("Kind", bound=Record)


def blank(kind: type[Kind]) -> Kind:
    """A record of this `kind` with no fields yet. Pickles name this function, so it keeps its place."""
    return kind.__new__(kind)


def _are_equal(first: object, second: object) -> bool:
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        left, right = np.asarray(first), np.asarray(second)
        return np.array_equal(left, right, equal_nan=left.dtype.kind == right.dtype.kind == "f")
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(_are_equal(first[key], second[key]) for key in first)
    return bool(first == second)


class Correctable(Record):
    """A value with its error."""

    if TYPE_CHECKING:
        value: float | None
        error: Any
        reliable: bool

    @property
    def corrected(self) -> float | None:
        """The value plus its error, which is good to within `uncertainty`. Where that is None, only the time
        error is removed. It is None itself if there is no value, or if the error is not `reliable`.
        """
        return float(self.value + self.error) if self.reliable and self.value is not None else None


class HasAName(Protocol):
    name: str


Item = TypeVar("Item", bound=HasAName)


class Named(list[Item]):
    """A list whose items also go by their names, as in `bodies["head"]`."""

    @overload
    def __getitem__(self, key: SupportsIndex | str, /) -> Item: ...
    @overload
    def __getitem__(self, key: slice, /) -> list[Item]: ...
    def __getitem__(self, key: SupportsIndex | str | slice, /) -> Item | list[Item]:
        if not isinstance(key, str):
            return super().__getitem__(key)
        for item in self:
            if item.name == key:
                return item
        names = ", ".join(repr(item.name) for item in self[:MOST_NAMES_SHOWN])
        raise KeyError(f"there is no {key!r} among {names}{', ...' * (len(self) > MOST_NAMES_SHOWN)}")

    def __contains__(self, key: object) -> bool:
        return any(item.name == key for item in self) if isinstance(key, str) else super().__contains__(key)


def _converted(given: Any, kind: str, classes: Mapping[str, Any]) -> object:  # noqa: ANN401
    """Some JSON as a value of the Rust type `kind`. What is left out of it is None or empty."""
    if optional := re.fullmatch(r"Option<(.*)>", kind):
        return None if given is None else _converted(given, optional[1], classes)
    if re.match(r"(Vec<|Option<)+(f64|usize)", kind):
        # A value that is not finite is null, and becomes NaN.
        return np.array(given or [], dtype=int if "usize" in kind else float)
    if listed := re.fullmatch(r"Vec<(.*)>", kind):
        items: list[Any] = [_converted(item, listed[1], classes) for item in given or []]
        return Named(items) if "name" in REPORTS.get(listed[1], ()) else items
    return filled(blank(classes[kind]), kind, given, classes) if kind in REPORTS else given


def filled(record: Kind, kind: str, fields: Mapping[str, Any], classes: Mapping[str, Any]) -> Kind:
    """A `record` with the `fields` of the Rust struct `kind`. Its structs become such `classes`."""
    for name, of_the_field in REPORTS[kind].items():
        setattr(record, name, _converted(fields.get(name), of_the_field, classes))
    return record
