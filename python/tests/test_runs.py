"""Results, failures, warnings, and calls that take long."""

import doctest
import html
import multiprocessing
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import stokeslet
from conftest import Command

ENDLESS = {"time.steps": 10_000_000, "time.end": 1000}


def test_a_result_has_the_commands_numbers_and_summary(command: Command) -> None:
    result = stokeslet.run("shear-circle")
    assert not list(Path().iterdir())
    printed = command("run", "shear-circle", "--out", "out").stdout
    loaded = stokeslet.load("out")
    assert printed.startswith(str(result)) and printed == f"{loaded}\n"
    for name in ("times", "positions", "velocities", "forces", "errors", "links"):
        assert np.array_equal(getattr(result, name), getattr(loaded, name)), name
    assert (
        result.positions.shape == (21, 64, 2)
        and result.estimate == loaded.estimate
        and result.estimate.reliable
    )
    for shown in (result, loaded):
        assert html.escape(Path("out/report.html").read_text(encoding="utf-8")) in str(shown._repr_html_())


def test_the_flow_at_the_points_is_their_velocity_in_every_frame() -> None:
    stokeslet.run("shear-circle", out="out", mat=True)
    saved = stokeslet.load(Path("out"))
    for frame in (0, 7, -1):
        x, f = saved.positions[frame], saved.forces[frame]
        assert np.allclose(saved.velocity(x, frame), saved.velocities[frame], rtol=0, atol=1e-14)
        assert saved.pressure([0, 0], frame) == stokeslet.pressure([0, 0], x, f, saved.epsilon)
    assert Path("out/results.mat").exists()
    with pytest.raises(stokeslet.InputError, match="no frame 21"):
        saved.velocity([0, 0], 21)


def test_check_sweep_and_resistance_print_as_the_command_does(command: Command) -> None:
    checked = stokeslet.check("fiber-network")
    assert (
        checked.points == 100
        and str(checked).split("\n")[:-1] == command("check", "fiber-network").stdout.split("\n")[:-2]
    )
    swept = stokeslet.sweep("shear-circle", "fluid.epsilon", np.array([0.05, 0.1]))
    assert command("sweep", "shear-circle", "--set", "fluid.epsilon=0.05,0.1").stdout.startswith(str(swept))
    assert [report.epsilon for report in swept.reports] == swept.values
    matrices = stokeslet.resistance("sphere-drag", about=np.zeros(3))
    assert (
        abs(matrices.resistance.corrected - np.pi * np.diag([6, 6, 6, 8, 8, 8]))
        <= matrices.resistance.uncertainty
    ).all()


@pytest.mark.parametrize(
    "text",
    ['(fluid: (epsilon: -1), bodies: [(name: "a", points: List([[0, 0]]))])', "(fluid: (epsilom: 1))", None],
)
def test_bad_input_raises_the_commands_message(command: Command, text: str | None) -> None:
    if text:
        Path("case.ron").write_text(text)
    with pytest.raises(stokeslet.InputError) as refused:
        stokeslet.run("case.ron")
    ended = command("run", "case.ron")
    assert ended.returncode == 2 and ended.stderr == f"error: {refused.value}\n"


def test_warnings_are_pythons_and_a_failure_keeps_its_frames() -> None:
    with (
        pytest.warns(stokeslet.StokesletWarning, match="unstable") as caught,
        pytest.raises(stokeslet.RunFailed, match="blew up") as failed,
    ):
        stokeslet.run("fiber-network", {"time.steps": 12})
    assert caught[0].filename == __file__
    assert failed.value.result.status == "failed" and len(failed.value.result.positions) > 1
    with pytest.warns(stokeslet.StokesletWarning, match="no checkpoint"):
        stokeslet.run("shear-circle", out="out", resume=True)


@pytest.mark.filterwarnings("error::stokeslet.StokesletWarning")
def test_an_interrupted_calls_warnings_do_not_pass_to_the_next(monkeypatch: pytest.MonkeyPatch) -> None:
    def interrupt(*_: object) -> None:
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr("stokeslet._progress.Progress.__call__", interrupt)
        with (
            pytest.warns(stokeslet.StokesletWarning, match="no checkpoint") as caught,
            pytest.raises(KeyboardInterrupt),
        ):
            stokeslet.run("shear-circle", ENDLESS, out="out", resume=True)
    assert caught[0].filename == __file__
    assert stokeslet.run("shear-circle").warnings == []


def test_a_memory_budget_may_be_infinite_and_must_be_a_number() -> None:
    assert stokeslet.run("shear-circle", memory=np.inf).status == "finished"
    with pytest.raises(stokeslet.InputError, match="memory"):
        stokeslet.check("shear-circle", memory=np.nan)


@pytest.mark.parametrize(
    "call",
    [
        f"stokeslet.run('shear-circle', {ENDLESS}, out='out')",
        f"stokeslet.sweep('shear-circle', 'points', [64, 65], {ENDLESS})",
        "stokeslet.velocity(x, x, x, 0.1)",
        "stokeslet.pressure(x, x, x, 0.1)",
    ],
)
def test_a_long_call_lets_other_threads_run_and_stops_on_ctrl_c(call: str) -> None:
    # Each call would take an hour. The timer's thread can only speak if the GIL is free.
    script = f"""
import numpy, signal, stokeslet, threading
# A job in the background of a shell starts with Ctrl-C ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)
x = numpy.random.default_rng(0).random((3_000_000, 3))
threading.Timer(1.5, print, ["going"], dict(flush=True)).start()
try:
    {call}
except KeyboardInterrupt:
    print(stokeslet.run("shear-circle").steps)
"""
    with subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        watchdog = threading.Timer(120, process.kill)
        watchdog.start()
        assert process.stdout and process.stdout.readline() == "going\n"
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
        watchdog.cancel()
    assert out == "20\n", err
    assert Path("out/checkpoint.stokeslet").exists() == ("out=" in call)
    assert ("solving" in err) == ("circle" in call)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks safely")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_runs_and_sends_its_result_back() -> None:
    here = stokeslet.run("shear-circle")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        there = pool.apply_async(stokeslet.run, ["shear-circle"]).get(120)
    assert (
        np.array_equal(here.positions, there.positions)
        and str(here) == str(there)
        and here.estimate == there.estimate
    )


def test_every_name_has_its_docstring() -> None:
    assert doctest.testmod(stokeslet) == (0, 3)
    for module in (stokeslet, stokeslet.case):
        assert [name for name in module.__all__ if not getattr(module, name).__doc__] == []
