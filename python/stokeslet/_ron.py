"""Python's values as the text of a case file. The case's own reader then judges that text."""

import functools
import inspect
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ParamSpec

import numpy as np

from ._arrays import real, refuse_columns
from ._format import CHOSEN, ENUMS, STRUCTS
from ._native import InputError
from ._tracing import Traced, traced

Arguments = ParamSpec("Arguments")

# The tables whose rows have no more than three numbers.
ROWS_OF_POINTS = {("Points", "List"), ("Links", "List"), ("Copies", "At")}


@dataclass(eq=False)
class Value:
    """A part of a case, as a function of `stokeslet.case` makes it. Its `fields` may be changed."""

    name: str
    unnamed: tuple[object, ...]
    fields: dict[str, object]

    def __repr__(self) -> str:
        parts = [*map(repr, self.unnamed), *(f"{key}={value!r}" for key, value in self.fields.items())]
        return f"{self.name}({', '.join(parts)})"


def _is_a_builder(given: object) -> bool:
    """Whether it is a function of `stokeslet.case`, which may stand without its brackets."""
    return inspect.isfunction(given) and given.__module__ == f"{__package__}.case"


def with_formulas(given: object, place: str) -> object:
    """`given` with a formula for each function of the user's. That is traced at once, so that it sees the
    present values of a loop's variables, and so that a case can be pickled.
    """
    if callable(given) and not _is_a_builder(given):
        return traced(given, place)
    if isinstance(given, list | tuple) and any(callable(item) and not _is_a_builder(item) for item in given):
        return [with_formulas(item, place) for item in given]
    return given


def frozen_names(given: object) -> set[str] | None:
    """The arguments that had defaults in the functions within `given`; None if there are no functions."""
    if isinstance(given, Traced):
        return set(given.frozen)
    if isinstance(given, Value):
        given = [*given.unnamed, *given.fields.values()]
    parts = given.values() if isinstance(given, dict) else given if isinstance(given, list | tuple) else []
    found = [names for part in parts if (names := frozen_names(part)) is not None]
    return set().union(*found) if found else None


def value(name: str, /, *unnamed: object, **fields: object) -> Value:
    """The value with this name. A field that is `...` is left to its default."""
    given = {key: with_formulas(field, f"{name}.{key}") for key, field in fields.items() if field is not ...}
    return Value(name, tuple(with_formulas(each, name) for each in unnamed), given)


def _without_types(function: Callable[..., object]) -> inspect.Signature:
    """The signature that `help` shows. NumPy's types would fill a page."""
    parameters = inspect.signature(function).parameters.values()
    return inspect.Signature([each.replace(annotation=each.empty) for each in parameters])


def builder(declared: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """The function that makes the value which is `declared`, from the arguments that are given. The case's
    reader fills in the others.
    """
    signature = _without_types(declared)

    @functools.wraps(declared)
    def build(*by_place: Arguments.args, **by_name: Arguments.kwargs) -> Value:
        try:
            given = signature.bind(*by_place, **by_name).arguments
        except TypeError as error:
            raise TypeError(f"{declared.__name__}{signature}: {error}") from None
        if any(each.kind == each.POSITIONAL_ONLY for each in signature.parameters.values()):
            return value(declared.__name__, *given.values())
        return value(declared.__name__, **given)

    vars(build)["__signature__"] = signature
    return build


def shown_as(usual: Callable[..., object]) -> Callable[[Callable[..., Value]], Callable[..., Value]]:
    """Has `help` show a name of several meanings with the arguments of the `usual` one."""

    def show(function: Callable[..., Value]) -> Callable[..., Value]:
        vars(function)["__signature__"] = _without_types(usual)
        return function

    return show


def named(given: Value, meanings: list[list[str]]) -> Value:
    """`given` with a name for each value, from that one of the `meanings` which has as many fields."""
    for names in meanings:
        if len(names) == len(given.unnamed) + len(given.fields):
            return value(given.name, **dict(zip(names, given.unnamed, strict=False)), **given.fields)
    return given


def _quoted(text: str) -> str:
    escaped = (c if c.isprintable() and c not in '"\\' else f"\\u{{{ord(c):x}}}" for c in text)
    return '"' + "".join(escaped) + '"'


def numbers(given: object, whole: bool, place: str) -> str:
    """A number or an array of them. If they are to be `whole`, those that are get no decimal point."""
    array = real(given, place)
    # MATLAB and text files hold indices as floats.
    is_whole = whole and (
        array.dtype.kind != "f" or bool(np.all((array == np.trunc(array)) & (abs(array) < 2**53)))
    )
    if not is_whole:
        array = array.astype(float)
    elif array.dtype.kind in "bf":
        array = array.astype(np.int64)
    return repr(array.tolist()).replace("nan", "NaN")


def _fields(given: Value, kinds: dict[str, str], place: str) -> str:
    if len(given.unnamed) > len(kinds):
        raise InputError(f"{place}: `{given.name}` takes {len(kinds)} values: {', '.join(kinds)}")
    fields = [
        *zip(kinds, given.unnamed, strict=False),
        *((key.removesuffix("_"), field) for key, field in given.fields.items()),
    ]
    fields = [(key, field) for key, field in fields if field is not None or (given.name, key) not in CHOSEN]
    # The reader refuses an unknown field before it looks at the value.
    parts = (
        f"{key}: {write(field, kinds[key], f'{place}.{key}') if key in kinds else '()'}"
        for key, field in fields
    )
    return f"({', '.join(parts)})"


def _as_variant(given: Any, kind: str) -> Value | None:  # noqa: ANN401
    """What a plain value means where one of several kinds is expected."""
    variants = ENUMS[kind]
    if given is None:
        return value("None")
    if _is_a_builder(given):
        return value(given.__name__)
    if any(isinstance(item, Traced) for item in (given if isinstance(given, list) else [given])):
        is_spatial = kind == "Curvature" and isinstance(given, list)
        return value("Spatial" if is_spatial else "Formula", given) if "Formula" in variants else None
    if isinstance(given, str | os.PathLike):
        is_a_file = "File" in variants and given not in variants
        return (
            value("File", given) if is_a_file else value(str(given).upper() if kind == "Axis" else str(given))
        )
    if kind == "Steps":
        return value("Fixed", given)
    return value("List", given) if "List" in variants else None


def _variant(given: object, kind: str, place: str) -> str:
    variant = given if isinstance(given, Value) else _as_variant(given, kind)
    if variant is None or not variant.name.isidentifier():
        raise InputError(f"{place}: {given!r} is none of {', '.join(ENUMS[kind])}")
    content = ENUMS[kind].get(variant.name)
    if isinstance(content, dict):
        return variant.name + _fields(variant, content, place)
    if content is None:
        if variant.name in ENUMS[kind] and (variant.unnamed or variant.fields):
            raise InputError(f"{place}: `{variant.name}` takes no values here")
        return variant.name
    inner = [*variant.unnamed, *variant.fields.values()]
    if len(inner) != 1 or not set(variant.fields) <= {"value"}:
        raise InputError(f"{place}: `{variant.name}` takes one value here, with no name")
    if (kind, variant.name) == ("Selection", "List") and real(inner[0], place).dtype.kind == "b":
        # It is a mask.
        inner = [np.flatnonzero(real(inner[0], place))]
    if (kind, variant.name) in ROWS_OF_POINTS and isinstance(inner[0], np.ndarray | list):
        refuse_columns(real(inner[0], place).shape, place)
    return f"{variant.name}({write(inner[0], content, place)})"


def _listed(given: Any, place: str) -> list[object]:  # noqa: ANN401
    if isinstance(given, Traced):
        raise InputError(
            f"{place}: this takes a vector\n  help: let the function return a list of its components"
        )
    if isinstance(given, str | Value | dict) or not np.iterable(given):
        raise InputError(f"{place}: {given!r} is no list")
    return list(given)


def write(given: Any, kind: str, place: str) -> str:  # noqa: ANN401
    """`given` as a value of the Rust type `kind`. `place` names it in an error."""
    given = with_formulas(given, place)
    if wrapped := re.fullmatch(r"(Option|Box)<(.*)>", kind):
        return "None" if given is None else write(given, wrapped[2], place)
    if kind in ENUMS:
        return _variant(given, kind, place)
    if kind in STRUCTS:
        struct = value(kind, **given) if isinstance(given, dict) else given
        if not (isinstance(struct, Value) and struct.name == kind):
            raise InputError(f"{place}: this must be a `{kind}`")
        return _fields(struct, STRUCTS[kind], place)
    if kind in ("String", "PathBuf") or (kind == "Column" and isinstance(given, str)):
        if isinstance(given, list) and any(isinstance(item, Traced) for item in given):
            raise InputError(f"{place}: this takes one number, and the function returns {len(given)}")
        # A formula may be a plain number.
        return _quoted(str(given) if isinstance(given, str | os.PathLike) else numbers(given, False, place))
    if kind == "Component":
        return write(given, "String" if isinstance(given, str) else "f64", place)
    if kind == "Components":
        items = [given] if isinstance(given, str) else given
        has_formulas = isinstance(items, list | tuple) and any(isinstance(item, str) for item in items)
        return write(items, "Vec<String>" if has_formulas else "Vec<f64>", place)
    if kind == "bool":
        return str(given).lower() if isinstance(given, bool | np.bool_) else _quoted(str(given))
    if kind == "CustomParameters":
        return (
            "{"
            + ", ".join(
                f"{_quoted(key)}: {numbers(number, False, place)}" for key, number in dict(given).items()
            )
            + "}"
        )
    if number := re.fullmatch(r"(?:Vec<|\[)*(f64|usize|u32|u64|Column$).*", kind):
        if frozen_names(given) is not None:
            raise InputError(f"{place}: this takes plain numbers, and no function")
        if kind == "Vec<f64>" and np.ndim(real(given, place)) == 0:
            given = [given]
        return numbers(given, number[1] != "f64", place)
    if kind.startswith("Vec<"):
        return (
            "["
            + ", ".join(
                write(item, kind[4:-1], f"{place}.{index}")
                for index, item in enumerate(_listed(given, place))
            )
            + "]"
        )
    kinds = kind.strip("()").split(", ")
    items = _listed(given, place)
    if len(items) != len(kinds):
        raise InputError(f"{place}: this takes {len(kinds)} values")
    return "(" + ", ".join(write(item, each, place) for item, each in zip(items, kinds, strict=True)) + ")"
