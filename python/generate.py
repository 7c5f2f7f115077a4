"""Writes `stokeslet/case.py` and `stokeslet/_format.py` from the Rust types of the case format. It needs
ruff.

With `--check` it writes nothing, and fails if they are out of date.
"""

import keyword
import re
import subprocess
import sys
import textwrap
from dataclasses import dataclass, field
from pathlib import Path

HERE = Path(__file__).resolve().parent
FORMAT = HERE.parent / "crates" / "case" / "src" / "format"
NOTICE = "# Made by python/generate.py from the Rust types. Change those, and run it again."

# What Python takes for the plain Rust types.
PLAIN = {
    "f64": "float",
    "usize": "int",
    "u32": "int",
    "u64": "int",
    "bool": "bool",
    "String": "str",
    "PathBuf": "_File",
    "Column": "int | str",
    "CustomParameters": "Mapping[str, float]",
    "Components": "ArrayLike | Sequence[str | float]",
    "Vec<String>": "Sequence[str | float]",
}

# Required fields that follow a default, and that a released program may pass by their place. The reader of
# the case says so if one is missing.
KEPT_IN_PLACE = {("Case", "bodies")}

# Names that were released with one meaning, so a program may look for its values in `fields`. The number of
# values tells their meanings apart.
KEPT_NAMED = {"Grid"}


@dataclass
class Item:
    """A struct, an enum, or a field or a variant of one."""

    name: str
    doc: str
    has_default: bool
    # A field's type, or that of a variant's one value.
    kind: str | None = None
    members: list["Item"] = field(default_factory=list)


def split(text: str) -> list[str]:
    """The parts of `text` between commas that are outside brackets and comments."""
    parts, depth = [""], 0
    for token in re.findall(r'///[^\n]*\n|"[^"]*"|.', text, re.DOTALL):
        depth += (token in "([{<") - (token in ")]}>")
        if token == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += token
    return [part for part in parts if part.strip()]


def parse(text: str) -> Item:
    """An item with its comments and attributes."""
    head = re.match(r"(?:\s*(?:///.*|#\[.*\]))*\s*(?:pub )?(?:struct |enum )?(\w+)", text)
    assert head, text
    doc = " ".join(re.findall(r"/// ?(.*)", head[0]))
    item = Item(
        head[1],
        re.sub(r"\[`(?:Self::)?(.*?)`\]", r"`\1`", doc),
        bool(re.search(r"#\[serde\(.*default", head[0])),
    )
    rest = text[head.end() :].strip()
    if rest.startswith("{"):
        item.members = [parse(member) for member in split(rest[1:-1])]
    elif rest:
        item.kind = re.sub(r"#\[.*?\)\] ", "", rest[1:-1] if rest.startswith("(") else rest[1:]).strip()
    return item


def read() -> tuple[dict[str, Item], dict[str, Item]]:
    """The structs and the enums. A variant around a struct gets that struct's fields, as it has in a case
    file.
    """
    types: dict[str, dict[str, Item]] = {"struct": {}, "enum": {}}
    for file in sorted(FORMAT.glob("*.rs")):
        # rustfmt breaks a long attribute into lines.
        text = re.sub(r"#\[\w+\(\n(?s:.*?)\)\]", lambda found: " ".join(found[0].split()), file.read_text())
        for found in re.finditer(r"^(?:(?:///|#\[).*\n)+pub (struct|enum) (?s:.*?)^}", text, re.MULTILINE):
            item = parse(found[0])
            for member in item.members:
                member.has_default |= item.has_default
            types[found[1]][item.name] = item
    structs, enums = types["struct"], types["enum"]
    # A column is a bare number or a bare name.
    del enums["Column"]
    # A case file calls a `Loaded` motion `Rigid` too.
    del structs["Loaded"]
    enums["Motion"].members = [variant for variant in enums["Motion"].members if variant.name != "Loaded"]
    for rigid in (variant for variant in enums["Motion"].members if variant.name == "Rigid"):
        rigid.doc += " Each component may be a formula in t."
        for member in rigid.members:
            member.kind = "Components"
    wrapped = set()
    for variant in (
        variant for enum in enums.values() for variant in enum.members if variant.kind in structs
    ):
        wrapped.add(variant.kind)
        variant.members = structs[str(variant.kind)].members
        variant.kind = None
    return {name: struct for name, struct in structs.items() if name not in wrapped}, enums


def annotation(kind: str, enums: dict[str, Item]) -> str:
    if kind in PLAIN:
        return PLAIN[kind]
    if re.match(r"(Vec<|\[)+(f64|usize)", kind):
        return "ArrayLike"
    if wrapped := re.fullmatch(r"(Option|Box|Vec)<(.*)>", kind):
        return {"Option": "{} | None", "Box": "{}", "Vec": "Sequence[{}]"}[wrapped[1]].format(
            annotation(wrapped[2], enums)
        )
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


def argument(member: Item) -> str:
    return member.name + "_" * keyword.iskeyword(member.name)


def signature(name: str, meaning: Item, enums: dict[str, Item]) -> str:
    if meaning.kind:
        return f"def {name}(value: {annotation(meaning.kind, enums)}, /) -> Value:"
    parameters = []
    after_a_default = False
    # The version is no choice of the user's.
    for member in (member for member in meaning.members if member.name != "version"):
        is_optional = member.has_default or (name, member.name) in KEPT_IN_PLACE
        if after_a_default and not is_optional and "*" not in parameters:
            parameters.append("*")
        after_a_default |= is_optional
        parameters.append(
            f"{argument(member)}: {annotation(str(member.kind), enums)}" + " | _Default = ..." * is_optional
        )
    return f"def {name}({', '.join(parameters)}) -> Value:"


def docstring(meanings: list[tuple[str, Item]]) -> str:
    paragraphs = []
    for owner, meaning in meanings:
        lines = [(f"As `{owner}`: " if owner else "") + (meaning.doc or meaning.name + ".")]
        lines += [
            f"  {argument(member)}: {member.doc}"
            for member in meaning.members
            if member.doc and member.name != "version"
        ]
        paragraphs.append(
            "\n".join(
                textwrap.fill(line, 100, subsequent_indent="    " * line.startswith(" ")) for line in lines
            )
        )
    return textwrap.indent('"""' + "\n\n".join(paragraphs) + '\n"""', "    ")


def builder(name: str, meanings: list[tuple[str, Item]], enums: dict[str, Item]) -> str:
    signatures = list(dict.fromkeys(signature(name, meaning, enums) for _, meaning in meanings))
    if len(signatures) > 1:
        overloads = "".join(f"@overload\n{each} ...\n" for each in signatures)
        head = f"{overloads}def {name}(*unnamed: object, **fields: object) -> Value:"
        call = f'_value("{name}", *unnamed, **fields)'
        if name in KEPT_NAMED:
            names = [[argument(member) for member in meaning.members] for _, meaning in meanings]
            call = f"_named({call}, {names})"
        return f"{head}\n{docstring(meanings)}\n    return {call}\n"
    meaning = meanings[0][1]
    named = [
        f"{argument(member)}={argument(member)}" for member in meaning.members if member.name != "version"
    ]
    passed = ", ".join([f'"{name}"', *(["value"] if meaning.kind else named)])
    return f"{signatures[0]}\n{docstring(meanings)}\n    return _value({passed})\n"


def case_module(structs: dict[str, Item], enums: dict[str, Item]) -> str:
    meanings = {name: [("", struct)] for name, struct in structs.items()}
    for enum in enums.values():
        for variant in (variant for variant in enum.members if variant.name != "None"):
            meanings.setdefault(variant.name, []).append((enum.name, variant))
    builders = "\n".join(builder(name, meanings[name], enums) for name in sorted(meanings))
    return f'''{NOTICE}
# mypy: disable-error-code="overload-cannot-match"
"""The names of the case format, as functions that build a case.

`from` is written `from_`. A name that takes no values needs no brackets, and may be text: `Rk4` or `"Rk4"`.
Where a table is expected, an array stands for `List` and a path for `File`.
"""

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from types import EllipsisType as _Default
from typing import overload

from numpy.typing import ArrayLike

from ._ron import Value
from ._ron import named as _named
from ._ron import value as _value

__all__ = {sorted(meanings)}

_File = str | PathLike[str]
_Struct = Value | dict[str, object]
_Choice = Value | Callable[[], Value] | str
_Table = _Choice | ArrayLike | _File

{builders}'''


def format_module(structs: dict[str, Item], enums: dict[str, Item]) -> str:
    def content(item: Item) -> object:
        return {member.name: member.kind for member in item.members} or item.kind

    of_structs = {name: content(struct) for name, struct in structs.items()}
    of_enums = {
        name: {variant.name: content(variant) for variant in enum.members} for name, enum in enums.items()
    }
    return f'''{NOTICE}
"""The Rust type of each field of a case. A variant has fields, one value of some type, or nothing."""

STRUCTS: dict[str, dict[str, str]] = {of_structs}

ENUMS: dict[str, dict[str, dict[str, str] | str | None]] = {of_enums}
'''


def main() -> None:
    structs, enums = read()
    for name, text in [
        ("case.py", case_module(structs, enums)),
        ("_format.py", format_module(structs, enums)),
    ]:
        path = HERE / "stokeslet" / name
        command = ["ruff", "format", "--stdin-filename", str(path)]
        text = subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout
        if "--check" not in sys.argv:
            path.write_text(text)
        elif path.read_text() != text:
            sys.exit(f"{path} is out of date: run python/generate.py")


if __name__ == "__main__":
    main()
