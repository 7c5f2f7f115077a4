"""What a contributor and an outside crate do, on a copy of the checkout. They share one build folder."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def cargo(folder: Path, *arguments: str) -> subprocess.CompletedProcess[str]:
    environment = {**os.environ, "CARGO_TARGET_DIR": str(ROOT / "target" / "extension")}
    return subprocess.run(["cargo", *arguments], cwd=folder, env=environment, capture_output=True, text=True)


@pytest.fixture(scope="module")
def checkout(tmp_path_factory: pytest.TempPathFactory) -> Path:
    # What the checkout has built serves its copy too.
    built, own = ROOT / "target" / "debug", ROOT / "target" / "extension" / "debug"
    shutil.rmtree(own, ignore_errors=True)
    if built.exists():
        shutil.copytree(built, own, ignore=shutil.ignore_patterns("incremental"))
    copy = tmp_path_factory.mktemp("extension") / "checkout"
    return shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns("target", ".git", "out", "figures"))


def test_a_new_scenario_runs_at_once(checkout: Path) -> None:
    assert cargo(checkout, "xtask", "new-scenario", "two-cells").returncode == 0
    ended = cargo(checkout, "xtask", "run", "two-cells", "--set", "aspect=1.2")
    assert ended.returncode == 0 and "reliable: a finer solve" in ended.stdout, ended.stderr
    assert cargo(checkout, "fmt", "--check").returncode == 0
    for name in ("two-cells", "../up", "Two"):
        assert cargo(checkout, "xtask", "new-scenario", name).returncode == 2


def test_the_tutorial_is_a_program_outside_the_workspace(checkout: Path) -> None:
    page, crate = (checkout / "docs" / "extending.md").read_text(), checkout.parent / "mine"
    program, manifest = (
        re.findall(f"```{language}\n(.*?)```", page, re.DOTALL) for language in ("rust", "toml")
    )
    (crate / "src").mkdir(parents=True)
    (crate / "Cargo.toml").write_text(manifest[0].replace("../stokeslet", "../checkout"))
    shutil.copy(checkout / "Cargo.lock", crate)
    (crate / "src" / "main.rs").write_text(
        program[0].split("fn main")[0] + "fn main() -> std::process::ExitCode { stokeslet_cli::main() }"
    )
    ended = cargo(crate, "run", "--", "run", "magnetic-chain", "--set", "strength=2")
    assert ended.returncode == 0 and "reliable: a finer solve" in ended.stdout, ended.stderr
