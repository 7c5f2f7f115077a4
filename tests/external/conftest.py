"""Tests that need more than cargo. STOKESLET names the binary; `.ci/run` sets it and installs the rest."""

import os
import subprocess
from collections.abc import Callable
from pathlib import Path

import pytest

Run = Callable[..., Path]


@pytest.fixture
def run(tmp_path: Path) -> Run:
    """Runs a scenario with settings, and returns its output folder."""

    def scenario(name: str, *settings: str) -> Path:
        out = tmp_path / name
        flags = [word for setting in settings for word in ("--set", setting)]
        subprocess.run([os.environ["STOKESLET"], "run", name, "--out", out, *flags], check=True, timeout=300)
        return out

    return scenario
