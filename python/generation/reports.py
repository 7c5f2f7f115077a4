"""The classes of a report's parts."""

import re
import textwrap

from .rust import Item

PLAIN = {"f64": "float", "usize": "int", "u32": "int", "u64": "int", "bool": "bool"}
# These are text in a report.
TEXT = {"String", "Code", "Status"}
# These have a `value` and an `error`, and so a corrected value.
CORRECTABLE = {"Estimate", "Goal"}


def annotation(kind: str, records: dict[str, Item]) -> str:
    if optional := re.fullmatch(r"Option<(.*)>", kind):
        return f"{annotation(optional[1], records)} | None"
    if number := re.match(r"(?:Vec<|Option<)+(f64|usize)", kind):
        return "NDArray[np.float64]" if number[1] == "f64" else "NDArray[np.int64]"
    if listed := re.fullmatch(r"Vec<(.*)>", kind):
        has_names = listed[1] in records and any(each.name == "name" for each in records[listed[1]].members)
        return f"{'Named' if has_names else 'list'}[{annotation(listed[1], records)}]"
    return "str" if kind in TEXT else PLAIN.get(kind, kind)


def record(struct: Item, records: dict[str, Item]) -> str:
    lines = [textwrap.fill(struct.doc, 100), "", "Attributes:"]
    for member in struct.members:
        doc = re.sub(r"\b[Aa]bsent\b", "None", member.doc)
        lines.append(
            textwrap.fill(f"{member.name}: {doc}", 100, initial_indent=" " * 4, subsequent_indent=" " * 8)
        )
    fields = [f"{member.name}: {annotation(str(member.kind), records)}" for member in struct.members]
    body = textwrap.indent('"""' + "\n".join([*lines, '"""', "", "__slots__ = ()", "", *fields]), "    ")
    return f"class {struct.name}({'Correctable' if struct.name in CORRECTABLE else 'Record'}):\n{body}\n"


def module(records: dict[str, Item]) -> str:
    classes = "\n".join(record(struct, records) for struct in records.values())
    return f'''"""The parts of a result, as in `report.json`. Error means exact minus computed."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ._records import Correctable, Named, Record

__all__ = {sorted(records)}

{classes}'''
