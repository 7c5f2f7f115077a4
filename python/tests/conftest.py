"""Tests of the installed package. Each runs in a folder of its own."""

import subprocess
import sysconfig
from collections.abc import Callable
from pathlib import Path

import pytest

Command = Callable[..., subprocess.CompletedProcess[str]]


@pytest.fixture(autouse=True)
def elsewhere(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command() -> Command:
    """The `stokeslet` command that came with the package."""
    program = Path(sysconfig.get_path("scripts")) / "stokeslet"
    return lambda *words: subprocess.run([program, *words], capture_output=True, text=True, timeout=300)
