"""Writes `case.py`, `report.py` and `_format.py` of the package from the Rust types of cases and reports. It
needs ruff.

With `--check` it writes nothing, and fails if they are out of date.
"""

import subprocess
import sys
from pathlib import Path

from generation import builders, reports
from generation.rust import Item, read_cases, read_reports

HERE = Path(__file__).resolve().parent
NOTICE = "# Made by python/generate.py from the Rust types. Change those, and run it again."


def format_module(structs: dict[str, Item], enums: dict[str, Item], records: dict[str, Item]) -> str:
    def content(item: Item) -> object:
        return {member.name: member.kind for member in item.members} or item.kind

    of_structs = {name: content(struct) for name, struct in structs.items()}
    of_enums = {
        name: {variant.name: content(variant) for variant in enum.members} for name, enum in enums.items()
    }
    of_reports = {name: content(struct) for name, struct in records.items()}
    return f'''"""The Rust type of each field. A variant has fields, one value of some type, or nothing."""

STRUCTS: dict[str, dict[str, str]] = {of_structs}

ENUMS: dict[str, dict[str, dict[str, str] | str | None]] = {of_enums}

# The fields that are left out where they are None, so that the case chooses them.
CHOSEN = {sorted(builders.CHOSEN)}

REPORTS: dict[str, dict[str, str]] = {of_reports}
'''


def main() -> None:
    structs, enums = read_cases()
    records = read_reports()
    for name, text in [
        ("case.py", builders.module(structs, enums)),
        ("report.py", reports.module(records)),
        ("_format.py", format_module(structs, enums, records)),
    ]:
        path = HERE / "stokeslet" / name
        command = ["ruff", "format", "--stdin-filename", str(path)]
        text = subprocess.run(
            command, input=f"{NOTICE}\n{text}", capture_output=True, text=True, check=True
        ).stdout
        if "--check" not in sys.argv:
            path.write_text(text)
        elif path.read_text() != text:
            sys.exit(f"{path} is out of date: run python/generate.py")


if __name__ == "__main__":
    main()
