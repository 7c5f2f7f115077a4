"""The packages that `cargo package` makes are whole: the command is installed from them alone."""

import os
import shutil
import subprocess
import tarfile
from pathlib import Path

import tomllib

ROOT = Path(__file__).resolve().parents[2]
TARGET = ROOT / "target" / "extension"


def test_the_command_is_installed_from_the_packages(tmp_path: Path) -> None:
    environment = {**os.environ, "CARGO_TARGET_DIR": str(TARGET)}
    shutil.rmtree(TARGET / "package", ignore_errors=True)
    # Installing builds them all at once, which `cargo package` would do one by one.
    package = ["cargo", "package", "--workspace", "--locked", "--no-verify", "--allow-dirty"]
    subprocess.run(package, cwd=ROOT, env=environment, check=True)

    patches = []
    for archive in (TARGET / "package").glob("*.crate"):
        with tarfile.open(archive) as opened:
            opened.extractall(tmp_path, filter="data")
        folder = tmp_path / archive.stem
        about = tomllib.loads((folder / "Cargo.toml").read_text())["package"]
        assert about["description"] and about["license"] == "MIT OR Apache-2.0"
        for licence in ("LICENSE-MIT", "LICENSE-APACHE"):
            assert (folder / licence).read_text() == (ROOT / licence).read_text()
        patches += ["--config", f'patch.crates-io.{about["name"]}.path="{folder}"']

    (command,) = tmp_path.glob("stokeslet-cli-*")
    shutil.copy(ROOT / "Cargo.lock", command)
    install = ["cargo", "install", "--quiet", "--debug", "--path", str(command), "--root", "installed"]
    subprocess.run([*install, *patches], cwd=tmp_path, env=environment, check=True)

    run = [str(tmp_path / "installed" / "bin" / "stokeslet"), "run", "shear-circle"]
    ended = subprocess.run(run, cwd=tmp_path, capture_output=True, text=True)
    assert ended.returncode == 0 and "reliable: a finer solve" in ended.stdout, ended.stderr
    assert (tmp_path / "out" / "shear-circle" / "report.html").exists()
