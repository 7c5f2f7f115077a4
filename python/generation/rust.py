"""Reads the structs and the enums of Rust files, with their comments and their defaults."""

import re
from dataclasses import dataclass, field
from pathlib import Path

CRATES = Path(__file__).resolve().parents[2] / "crates"
FORMAT = sorted((CRATES / "case" / "src" / "format").glob("*.rs"))
REPORTS = [CRATES / "report" / "src" / name for name in ("record.rs", "resistance.rs")]


@dataclass
class Item:
    """A struct, an enum, or a field or a variant of one."""

    name: str
    doc: str
    attributes: str
    has_default: bool
    # A field's type, or that of a variant's one value.
    kind: str | None = None
    # The Rust expression for its default, if that is not the default of its type.
    default: str | None = None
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
        " ".join(re.findall(r"#\[.*\]", head[0])),
        bool(re.search(r"#\[serde\(.*default", head[0])),
    )
    rest = text[head.end() :].strip()
    if rest.startswith("{"):
        item.members = [parse(member) for member in split(rest[1:-1])]
    elif rest:
        item.kind = re.sub(r"#\[.*?\)\] ", "", rest[1:-1] if rest.startswith("(") else rest[1:]).strip()
    return item


def _add_defaults(item: Item, text: str) -> None:
    """Gives an `item` and its fields the defaults that the `text` of their file has."""
    body = r"\(\) -> [^{]*\{\s*((?s:.*?))\n(?:    )?\}"
    if own := re.search(rf"impl Default for {item.name} {{\s*fn default{body}", text):
        item.default = own[1]
    for member in item.members:
        member.has_default |= item.has_default
        if "#[default]" in member.attributes:
            item.default = member.name
        if named := re.search(r'default = "(\w+)"', member.attributes):
            function = re.search(f"fn {named[1]}{body}", text)
            assert function, named[1]
            member.default = function[1]
        elif item.has_default and (given := re.search(rf"\b{member.name}: ([^,}}]*)", item.default or "")):
            member.default = given[1].strip()


def _read(files: list[Path]) -> tuple[dict[str, Item], dict[str, Item]]:
    types: dict[str, dict[str, Item]] = {"struct": {}, "enum": {}}
    for file in files:
        # rustfmt breaks a long attribute into lines.
        text = re.sub(r"#\[\w+\(\n(?s:.*?)\)\]", lambda found: " ".join(found[0].split()), file.read_text())
        for found in re.finditer(r"^(?:(?:///|#\[).*\n)+pub (struct|enum) (?s:.*?)^}", text, re.MULTILINE):
            item = parse(found[0])
            _add_defaults(item, text)
            types[found[1]][item.name] = item
    return types["struct"], types["enum"]


def read_reports() -> dict[str, Item]:
    """The structs of the reports, with the fields that their JSON has."""
    structs, _ = _read(REPORTS)
    for struct in structs.values():
        struct.members = [member for member in struct.members if "serde(skip)" not in member.attributes]
    return structs


def read_cases() -> tuple[dict[str, Item], dict[str, Item]]:
    """The structs and the enums of a case. A variant around a struct gets that struct's fields, as it has in
    a case file.
    """
    structs, enums = _read(FORMAT)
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
