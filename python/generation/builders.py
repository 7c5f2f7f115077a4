"""The functions that build a case."""

import keyword
import re
import textwrap

from .rust import Item, split

# What Python takes for the plain Rust types.
PLAIN = {
    "f64": "float",
    "usize": "int",
    "u32": "int",
    "u64": "int",
    "bool": "bool",
    "String": "_Text",
    "PathBuf": "_File",
    "Column": "int | str",
    "CustomParameters": "Mapping[str, float]",
    "Components": "ArrayLike | _Formulas",
    "Vec<String>": "_Formulas",
}
# The defaults of Rust's own types.
ZEROS = {
    "f64": "0.0",
    "usize": "0",
    "u64": "0",
    "bool": "False",
    "CustomParameters": "{}",
    "Components": "[]",
}

# Fields whose default no case file can hold, since the case chooses them. Python has None for that.
CHOSEN = {("Case", "time"), ("Fluid", "epsilon")}

# Required fields that follow a default, and that a released program may pass by their place. The reader of
# the case says so if one is missing.
KEPT_IN_PLACE = {("Case", "bodies")}

# Names that were released with one meaning, so a program may look for its values in `fields`. The number of
# values tells their meanings apart.
KEPT_NAMED = {"Grid"}

# `help` shows the arguments of a name's first meaning, and these come first.
USUAL_OWNERS = ["", "Points", "Force", "Goal", "Flow"]

# A meaning of a name: the enum that it is a variant of, or nothing for a struct; and its fields.
Meaning = tuple[str, Item]


def annotation(kind: str, enums: dict[str, Item]) -> str:
    if kind in PLAIN:
        return PLAIN[kind]
    if re.match(r"(Vec<|\[)+(f64|usize)", kind):
        return "ArrayLike"
    if wrapped := re.fullmatch(r"(Option|Box|Vec)<(.*)>", kind):
        form = {"Option": "{} | None", "Box": "{}", "Vec": "Sequence[{}]"}[wrapped[1]]
        return form.format(annotation(wrapped[2], enums))
    if kind.startswith("("):
        return f"tuple[{', '.join(annotation(part.strip(), enums) for part in split(kind[1:-1]))}]"
    if kind not in enums:
        return "_Struct"
    variants = {variant.name for variant in enums[kind].members}
    return (
        "_Table"
        if "List" in variants
        else "_Choice" + " | None" * ("None" in variants) + " | int" * (kind == "Steps")
    )


def default(name: str, member: Item, enums: dict[str, Item]) -> str:
    """The default of a `member` of `name`, in Python."""
    kind = str(member.kind)
    given = (member.default or "").replace("Self::", "")
    if (name, member.name) in CHOSEN:
        return "None"
    if given == "Some(Estimate::default())":
        return "Estimate()"
    if re.fullmatch(r"[\d.]+|true|false|None", given):
        return given.capitalize()
    assert given == "" or given.endswith(("::default()", "::new()")), given
    if kind in enums:
        variant = str(enums[kind].default).replace("Self::", "")
        return variant if variant == "None" or "(" in variant else f'"{variant}"'
    return (
        "None"
        if kind.startswith("Option<")
        else "[]"
        if kind.startswith("Vec<")
        else ZEROS.get(kind, f"{kind}()")
    )


def argument(member: Item) -> str:
    return member.name + "_" * keyword.iskeyword(member.name)


def fields(meaning: Item) -> list[Item]:
    # The version is no choice of the user's.
    return [member for member in meaning.members if member.name != "version"]


def parameters(name: str, meaning: Item, enums: dict[str, Item], *, typed: bool) -> str:
    if meaning.kind:
        return f"value: {annotation(meaning.kind, enums)}, /" if typed else "value, /"
    parts = []
    after_a_default = False
    for member in fields(meaning):
        is_optional = member.has_default or (name, member.name) in KEPT_IN_PLACE
        if after_a_default and not is_optional and "*" not in parts:
            parts.append("*")
        after_a_default |= is_optional
        part = argument(member)
        if typed:
            part += f": {annotation(str(member.kind), enums)}" + " | None" * ((name, member.name) in CHOSEN)
        parts.append(f"{part}={default(name, member, enums)}" if is_optional else part)
    return ", ".join(parts)


def docstring(name: str, meanings: list[Meaning], enums: dict[str, Item]) -> str:
    paragraphs = []
    for owner, meaning in meanings:
        text = meaning.doc or f"{name}."
        if len(meanings) > 1:
            call = f"{name}({parameters(name, meaning, enums, typed=False).removesuffix(', /')})"
            text = f"{call}{f', as `{owner}`' if owner else ''}: {text}"
        elif owner:
            text = f"As `{owner}`: {text}"
        lines = [textwrap.fill(text, 100)]
        for member in (member for member in fields(meaning) if member.doc):
            line = f"{argument(member)}: {member.doc}"
            lines.append(textwrap.fill(line, 100, initial_indent=" " * 4, subsequent_indent=" " * 8))
        paragraphs.append(
            "\n".join([lines[0], *["", "Args:"] * (len(lines) > 1 == len(meanings)), *lines[1:]])
        )
    return textwrap.indent('"""' + "\n\n".join(paragraphs) + '\n"""', "    ")


def builder(name: str, meanings: list[Meaning], enums: dict[str, Item]) -> str:
    heads = [
        f"def {name}({parameters(name, meaning, enums, typed=True)}) -> Value:" for _, meaning in meanings
    ]
    heads = list(dict.fromkeys(heads))
    if len(heads) == 1:
        return f"@_builder\n{heads[0]}\n{docstring(name, meanings, enums)}\n"
    overloads = "".join(f"@overload\n{head} ...\n" for head in heads)
    call = f'_value("{name}", *unnamed, **fields)'
    if name in KEPT_NAMED:
        call = (
            f"_named({call}, {[[argument(member) for member in meaning.members] for _, meaning in meanings]})"
        )
    usual = f"@_shown_as(lambda {parameters(name, meanings[0][1], enums, typed=False)}: None)"
    head = f"def {name}(*unnamed: object, **fields: object) -> Value:"
    return f"{overloads}{usual}\n{head}\n{docstring(name, meanings, enums)}\n    return {call}\n"


def module(structs: dict[str, Item], enums: dict[str, Item]) -> str:
    meanings: dict[str, list[Meaning]] = {name: [("", struct)] for name, struct in structs.items()}
    for enum in enums.values():
        for variant in (variant for variant in enum.members if variant.name != "None"):
            meanings.setdefault(variant.name, []).append((enum.name, variant))
    texts = {}
    for name, own in sorted(meanings.items()):
        # A meaning with no values shows nothing of how to call it.
        own.sort(
            key=lambda each: (not (each[1].members or each[1].kind), [*USUAL_OWNERS, each[0]].index(each[0]))
        )
        texts[name] = builder(name, own, enums)
    # What stands in a default must be defined before it.
    defaults = set(re.findall(r"=([A-Z]\w+)\(", "".join(texts.values())))
    builders = "\n".join(texts[name] for name in sorted(texts, key=lambda name: name not in defaults))
    return f'''# mypy: disable-error-code="overload-cannot-match, empty-body"
# ruff: noqa: B006, B008
"""The names of the case format, as functions that build a case.

`from` is written `from_`. A name that takes no values needs no brackets, and may be text: `Rk4` or `"Rk4"`.
Where a table is expected, an array stands for `List` and a path for `File`. Where a formula is expected, a
function may stand, whose arguments have the names of the formula's variables: `lambda s, t: np.sin(s - t)`.
"""

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import overload

from numpy.typing import ArrayLike

from ._ron import Value
from ._ron import builder as _builder
from ._ron import named as _named
from ._ron import shown_as as _shown_as
from ._ron import value as _value

__all__ = {sorted(meanings)}

_File = str | PathLike[str]
_Text = str | Callable[..., object]
_Formulas = Sequence[_Text | float] | Callable[..., object]
_Struct = Value | dict[str, object]
_Choice = Value | _Text
_Table = _Choice | ArrayLike | _File

{builders}'''
