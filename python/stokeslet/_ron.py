"""Python's values as the text of a case file. The case's own reader then judges that text."""

import inspect
import os
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._arrays import real
from ._format import ENUMS, STRUCTS
from ._native import InputError


@dataclass(eq=False)
class Value:
    """A part of a case, as a function of `stokeslet.case` makes it. Its `fields` may be changed."""

    name: str
    unnamed: tuple[object, ...]
    fields: dict[str, object]

    def __repr__(self) -> str:
        parts = [*map(repr, self.unnamed), *(f"{key}={value!r}" for key, value in self.fields.items())]
        return f"{self.name}({', '.join(parts)})"


def value(name: str, /, *unnamed: object, **fields: object) -> Value:
    """The value with this name. A field that is `...` is left to its default."""
    return Value(name, unnamed, {key: field for key, field in fields.items() if field is not ...})


def named(given: Value, meanings: list[list[str]]) -> Value:
    """`given` with a name for each value, from that one of the `meanings` which has as many fields."""
    for names in meanings:
        if len(names) == len(given.unnamed) + len(given.fields):
            return value(given.name, **dict(zip(names, given.unnamed, strict=False)), **given.fields)
    return given


def _quoted(text: str) -> str:
    escaped = (c if c.isprintable() and c not in '"\\' else f"\\u{{{ord(c):x}}}" for c in text)
    return '"' + "".join(escaped) + '"'


def _numbers(given: object, whole: bool, place: str) -> str:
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
    if inspect.isfunction(given):
        return value(given.__name__)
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
    return f"{variant.name}({write(inner[0], content, place)})"


def _listed(given: Any, place: str) -> list[object]:  # noqa: ANN401
    if isinstance(given, str | Value | dict) or not np.iterable(given):
        raise InputError(f"{place}: {given!r} is no list")
    return list(given)


def write(given: Any, kind: str, place: str) -> str:  # noqa: ANN401
    """`given` as a value of the Rust type `kind`. `place` names it in an error."""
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
        # A formula may be a plain number.
        return _quoted(str(given) if isinstance(given, str | os.PathLike) else _numbers(given, False, place))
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
                f"{_quoted(key)}: {_numbers(number, False, place)}" for key, number in dict(given).items()
            )
            + "}"
        )
    if number := re.fullmatch(r"(?:Vec<|\[)*(f64|usize|u32|u64|Column$).*", kind):
        if kind == "Vec<f64>" and np.ndim(real(given, place)) == 0:
            given = [given]
        return _numbers(given, number[1] != "f64", place)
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


def _kinds_of(field: str) -> list[str]:
    """The types that a field of this name has anywhere in a case."""
    contents = [*STRUCTS.values(), *(content for variants in ENUMS.values() for content in variants.values())]
    return [content[field] for content in contents if isinstance(content, dict) and field in content]


def setting(path: str, given: object) -> str:
    """The value of a setting. Text stands as it would after the command's `--set`."""
    if isinstance(given, str):
        return given
    if given is None or isinstance(given, bool | np.bool_):
        return "None" if given is None else str(given).lower()
    if isinstance(given, int | float | np.number):
        return _numbers(given, isinstance(given, int | np.integer), path)
    # An item of a list goes by its number or its name, so its type is found from the value's.
    name = given.name if isinstance(given, Value) else getattr(given, "__name__", None)
    kinds = _kinds_of(path.rsplit(".", 1)[-1])
    if name is not None:
        kinds = [kind.removeprefix("Option<").removesuffix(">") for kind in kinds] + [*ENUMS, *STRUCTS]
        kinds = [kind for kind in kinds if name in ENUMS.get(kind, ()) or (kind == name and kind in STRUCTS)]
    errors = []
    for kind in kinds or ["Vec<f64>"]:
        try:
            return write(given, kind, path)
        except InputError as error:
            errors.append(error)
    raise errors[0]
