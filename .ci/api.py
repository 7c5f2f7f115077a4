"""Holds the public API to that of every release, with cargo-semver-checks.

That tool sees one crate at a time, and most of what `stokeslet` offers is re-exported from the crates beneath
it. So each side is first folded into a single crate, in which the inner crates are private modules.
"""

import io
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import tomllib

RELEASES = ["2819f50", "7238357"]
ROOT = Path(__file__).resolve().parents[1]
WORK = ROOT / "target" / "api"


def released_tree(release: str) -> Path:
    """The files of a release, from git."""
    tree = WORK / "release"
    shutil.rmtree(tree, ignore_errors=True)
    archive = subprocess.run(["git", "archive", release], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
    tarfile.open(fileobj=io.BytesIO(archive)).extractall(tree, filter="data")
    return tree


def dependencies(crate: Path) -> list[str]:
    """The names of the crates that a crate uses."""
    return list(tomllib.loads((crate / "Cargo.toml").read_text()).get("dependencies", {}))


def crates_beneath(tree: Path, name: str) -> set[str]:
    """The folders in `crates/` that the one called `name` rests on, itself included."""
    found = {name}
    for used in dependencies(tree / "crates" / name):
        if used.startswith("stokeslet-"):
            found |= crates_beneath(tree, used.removeprefix("stokeslet-"))
    return found


def manifest(tree: Path, names: set[str]) -> str:
    """A package that uses the outside dependencies of all these crates, at the workspace's versions."""
    workspace = (tree / "Cargo.toml").read_text()
    used = {each for name in names for each in dependencies(tree / "crates" / name)}
    outside = {each for each in used if not each.startswith("stokeslet-")}
    lines = [line for line in workspace.splitlines() if line.split(" = ")[0] in outside]
    package = (
        '[workspace]\n[package]\nname = "stokeslet"\nversion = "0.1.0"\nedition = "2024"\n[dependencies]'
    )
    return "\n".join([package, *lines, ""])


def fold(tree: Path, into: Path) -> None:
    """Writes `stokeslet` and all beneath it as one crate."""
    names = crates_beneath(tree, "stokeslet")
    inner = sorted(names - {"stokeslet"})
    inner_path = re.compile(rf"\bstokeslet_({'|'.join(inner)})\b")
    shutil.rmtree(into, ignore_errors=True)
    for name in ["stokeslet", *inner]:
        folder = into / "src" if name == "stokeslet" else into / "src" / f"stokeslet_{name}"
        shutil.copytree(tree / "crates" / name / "src", folder)
        for file in folder.rglob("*.rs"):
            text = inner_path.sub(r"ROOT::stokeslet_\1", file.read_text())
            if name != "stokeslet":
                text = re.sub(r"\bcrate::", f"crate::stokeslet_{name}::", text)
            file.write_text(text.replace("ROOT::stokeslet_", "crate::stokeslet_"))
    with (into / "src" / "lib.rs").open("a") as root:
        for name in inner:
            (into / "src" / f"stokeslet_{name}" / "lib.rs").rename(
                into / "src" / f"stokeslet_{name}" / "mod.rs"
            )
            root.write(f"mod stokeslet_{name};\n")
    (into / "Cargo.toml").write_text(manifest(tree, names))
    shutil.copy(tree / "Cargo.lock", into)


def described(tree: Path, side: str) -> Path:
    """rustdoc's JSON for the folded crate. That format needs a switch that stable Rust hides."""
    folded = WORK / f"folded-{side}"
    fold(tree, folded)
    environment = {**os.environ, "RUSTC_BOOTSTRAP": "stokeslet", "CARGO_TARGET_DIR": str(WORK / "target")}
    flags = "-Z unstable-options --output-format json --document-private-items --document-hidden-items"
    command = ["cargo", "rustdoc", "--quiet", "--", *flags.split(), "--cap-lints=allow"]
    subprocess.run(command, cwd=folded, env=environment, check=True)
    description = (WORK / "target" / "doc" / "stokeslet.json").rename(WORK / f"{side}.json")
    names = {item["name"] for item in json.loads(description.read_text())["index"].values()}
    if "Summation" not in names or "InputError" not in names:
        sys.exit(f"the inner crates are missing from {description}")
    return description


def main() -> int:
    current = described(ROOT, "current")
    broken = []
    for release in RELEASES:
        baseline = described(released_tree(release), release)
        files = ["--baseline-rustdoc", str(baseline), "--current-rustdoc", str(current)]
        if subprocess.run(["cargo", "semver-checks", "--release-type", "minor", *files]).returncode != 0:
            broken.append(release)
    if broken:
        print(f"the API does not keep that of {' and '.join(broken)}", file=sys.stderr)
    return 1 if broken else 0


if __name__ == "__main__":
    sys.exit(main())
