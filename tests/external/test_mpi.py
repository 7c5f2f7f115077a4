"""Runs shared among ranks on this machine. The binary must have the `mpi` feature."""

import json
import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

NETWORK = ["fiber-network", "--set", "points=1100", "--set", "r_connect=0.1", "--set", "time.end=0.5"]


def command(ranks: int, out: Path, *arguments: str, job: str = "run") -> list[str]:
    # Shared memory only: the test needs no network.
    launcher = [
        "mpirun",
        "--oversubscribe",
        "--mca",
        "btl",
        "self,vader",
        "--mca",
        "pml",
        "ob1",
        "-n",
        str(ranks),
    ]
    launcher += ["--allow-run-as-root"] if os.geteuid() == 0 else []
    return [
        *(launcher if ranks > 1 else []),
        os.environ["STOKESLET"],
        job,
        "--threads",
        "1",
        "--out",
        str(out),
        *arguments,
    ]


def finish(ranks: int, out: Path, *arguments: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command(ranks, out, *arguments), capture_output=True, text=True, timeout=300)


@pytest.mark.parametrize("ranks", [2, 3])
@pytest.mark.parametrize("summation", ["Direct", "Fast(1e-3)"])
def test_ranks_agree_with_one_process(tmp_path: Path, ranks: int, summation: str) -> None:
    points, errors = [], []
    for count in (1, ranks):
        ended = finish(
            count, tmp_path, *NETWORK, "--set", "time.steps=8", "--set", f"fluid.summation={summation}"
        )
        assert ended.returncode == 0 and ended.stdout.count("Result") == 1, ended.stderr
        points.append(np.loadtxt(tmp_path / "final.csv", delimiter=",", skiprows=1))
        errors.append(json.loads((tmp_path / "report.json").read_text())["estimate"]["error"])
    # Not to the bit, or the sums were not shared.
    assert 0 < abs(points[0] - points[1]).max() < 1e-13
    assert errors[0] == pytest.approx(errors[1], rel=1e-6)


def test_they_share_the_derivatives(tmp_path: Path) -> None:
    paths = ["modulus", "fluid.epsilon", "bodies.network.forces.Springs.stiffness"]
    arguments = [*NETWORK, "--set", "time.steps=8", "--set", "estimate.goal=Energy"]
    found = []
    for count in (1, 2):
        words = command(count, tmp_path, *arguments, *(f"--with={path}" for path in paths), job="gradient")
        ended = subprocess.run(words, capture_output=True, text=True, timeout=300)
        assert ended.returncode == 0 and ended.stdout.count("Goal") == 1, ended.stderr
        found.append(
            np.hstack(list(json.loads((tmp_path / "gradient.json").read_text())["gradient"].values()))
        )
    assert 0 < abs(found[0] - found[1]).max() < 1e-8 * abs(found[0]).max()


@pytest.mark.parametrize("domain", ["boundary=Slit(normal: Z, from: -2, to: 2)", "period=[2, 2, 2]"])
def test_they_do_in_a_slit_and_in_a_cell(tmp_path: Path, domain: str) -> None:
    points = []
    for count in (1, 2):
        settings = ["time.steps=4", "time.end=0.1", "estimate=None", f"fluid.{domain}"]
        ended = finish(
            count, tmp_path, *NETWORK, *(word for setting in settings for word in ("--set", setting))
        )
        assert ended.returncode == 0, ended.stderr
        points.append(np.loadtxt(tmp_path / "final.csv", delimiter=",", skiprows=1))
    assert abs(points[0] - points[1]).max() < 1e-13


def test_ranks_share_an_implicit_run(tmp_path: Path) -> None:
    settings = ["columns=4", "rows=4", "time.end=0.05", "time.steps=1", "estimate.against=Discrete"]
    arguments = [word for setting in settings for word in ("--set", setting)]
    points = []
    for count in (1, 2):
        ended = finish(count, tmp_path, "cilium", *arguments)
        assert ended.returncode == 0, ended.stderr
        points.append(np.loadtxt(tmp_path / "final.csv", delimiter=",", skiprows=1))
    assert 0 < abs(points[0] - points[1]).max() < 1e-10


@pytest.mark.parametrize("summation", ["Direct", "Fast(1e-3)"])
def test_ranks_share_the_sums_of_unequal_widths(tmp_path: Path, summation: str) -> None:
    clouds = ", ".join(
        f'(name: "{seed}", points: Cloud(min: [0, 0, 0], max: [9, 1, 1], count: 1200, seed: {seed}), '
        f"epsilon: {seed / 100}, forces: [Gravity([0, 0, -0.01])])"
        for seed in (1, 2)
    )
    case = tmp_path / "case.ron"
    case.write_text(
        f"(fluid: (summation: {summation}), bodies: [{clouds}], time: (end: 0.1, steps: Fixed(3)))"
    )
    points, errors = [], []
    for count in (1, 3):
        ended = finish(count, tmp_path / "out", str(case))
        assert ended.returncode == 0, ended.stderr
        points.append(np.loadtxt(tmp_path / "out" / "final.csv", delimiter=",", skiprows=1))
        errors.append(json.loads((tmp_path / "out" / "report.json").read_text())["estimate"]["error"])
    assert 0 < abs(points[0] - points[1]).max() < 1e-13
    assert errors[0] == pytest.approx(errors[1], rel=1e-3)


@pytest.mark.parametrize("scenario", ["three-spheres", "sperm"])
def test_ranks_share_a_reference(tmp_path: Path, scenario: str) -> None:
    estimates = []
    for count in (1, 2):
        ended = finish(count, tmp_path, scenario)
        assert ended.returncode == 0, ended.stderr
        estimates.append(json.loads((tmp_path / "report.json").read_text())["estimate"])
    alone, shared = estimates
    assert shared["reliable"] and shared["reference"]["sources"] == alone["reference"]["sources"]
    assert abs(shared["error"] - alone["error"]) < 1e-3 * alone["uncertainty"]


def test_bad_input_and_a_blow_up_end_all_ranks(tmp_path: Path) -> None:
    (tmp_path / "file").touch()
    assert finish(3, tmp_path / "file" / "out", "shear-circle").returncode == 2
    ended = finish(3, tmp_path, "fiber-network", "--set", "time.steps=10")
    assert ended.returncode == 1 and ended.stderr.count("blew up") == 1
    assert json.loads((tmp_path / "report.json").read_text())["status"] == "failed"


def test_a_killed_rank_ends_all_and_the_run_resumes(tmp_path: Path) -> None:
    arguments = [*NETWORK, "--set", "time.steps=60"]
    assert finish(2, tmp_path / "unbroken", *arguments).returncode == 0
    checkpoint = tmp_path / "broken" / "checkpoint.stokeslet"
    with subprocess.Popen(command(2, checkpoint.parent, *arguments, "--checkpoint-every", "0")) as launcher:
        while not (checkpoint.exists() and b"Backward" in checkpoint.read_bytes()):
            assert launcher.poll() is None
            time.sleep(0.005)
        ranks = Path(f"/proc/{launcher.pid}/task/{launcher.pid}/children").read_text().split()
        os.kill(int(ranks[-1]), signal.SIGKILL)
        assert launcher.wait(timeout=60) != 0
    resumed = finish(2, checkpoint.parent, *arguments, "--resume")
    assert resumed.returncode == 0 and "resuming" in resumed.stderr
    for name in ("final.csv", "history.csv", "report.json"):
        assert (checkpoint.parent / name).read_bytes() == (tmp_path / "unbroken" / name).read_bytes()


def test_ranks_that_each_see_a_world_of_one_are_refused(tmp_path: Path) -> None:
    # What the launcher of another MPI library leaves in the environment.
    launched = {**os.environ, "PMI_SIZE": "2", "OMPI_MCA_btl": "self", "OMPI_MCA_ess_singleton_isolated": "1"}
    run = subprocess.run(
        command(1, tmp_path, "shear-circle"), capture_output=True, text=True, env=launched, timeout=60
    )
    assert run.returncode == 2 and "a world of one" in run.stderr
    assert not (tmp_path / "report.json").exists()
