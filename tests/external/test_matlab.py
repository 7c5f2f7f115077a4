"""MAT-files in both directions, against SciPy's `savemat` and `loadmat`."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy.io import loadmat, savemat
from scipy.sparse import csc_matrix

POINTS = np.array([[0.5, 1, 2], [1, 3, 2], [4, 0.25, 1], [2, 2, 7], [5, 1, 1]])
LINKS = np.array([[1, 2], [2, 5], [3, 4]])


def call(folder: Path, *words: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [os.environ["STOKESLET"], *words], cwd=folder, capture_output=True, text=True, timeout=300
    )


def start(folder: Path, body: str) -> subprocess.CompletedProcess[str]:
    (folder / "case.ron").write_text(
        f'(fluid: (epsilon: 0.5), bodies: [(name: "größe", {body})], estimate: None)'
    )
    return call(folder, "run", "case.ron", "--out", "out", "--no-plots", "--mat")


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("kind", ["f8", "f4", "i1", "u2", "i4", "u8"])
def test_the_only_variable_of_any_type(tmp_path: Path, compressed: bool, kind: str) -> None:
    points = (4 * POINTS).astype(kind)
    savemat(tmp_path / "a.mat", {"points": points}, do_compression=compressed)
    assert start(tmp_path, 'points: File("a.mat")').returncode == 0
    assert np.array_equal(loadmat(tmp_path / "out/results.mat")["positions"][:, :, 0], points)


@pytest.mark.parametrize("points", ['variable: "X"', 'variable: "wide"', 'columns: ["x", "y", "z"]'])
def test_one_file_gives_every_table(tmp_path: Path, points: str) -> None:
    weights = np.arange(1.0, 6.0)
    others = {
        "note": "text",
        "cells": np.array([1, "a"], dtype=object),
        "s": {"a": 1},
        "big": np.ones((90, 90)),
    }
    variables = {
        "X": POINTS,
        "wide": POINTS.T,
        "x": POINTS[:, :1],
        "y": POINTS[:, 1],
        "z": POINTS[:, 2],
        "L": LINKS,
        "w": weights,
    }
    savemat(tmp_path / "a.mat", others | variables, do_compression=True)
    table = 'Table(path: "a.mat", {})'.format
    links, each = table('variable: "L"'), table('variable: "w"')
    forces = f"[Springs(links: {links}, law: Hooke(1)), Gravity([0, 0, 1])]"
    ended = start(tmp_path, f"points: {table(points)}, weights: {each}, forces: {forces}")
    assert ended.returncode == 0 and ("3 by 5" in ended.stderr) == ("wide" in points), ended.stderr
    results = loadmat(tmp_path / "out/results.mat", squeeze_me=True)
    assert np.array_equal(results["positions"], POINTS) and np.array_equal(results["links"], LINKS)
    assert np.array_equal(results["forces"][:, 2], weights)


@pytest.mark.parametrize(
    ("variables", "words"),
    [
        ({"X": POINTS, "Y": POINTS}, 'variable: "X"'),
        ({"X": POINTS * 1j}, "complex"),
        ({"X": csc_matrix(POINTS)}, "full(X)"),
        ({"X": {"a": POINTS}}, 'variable: "X.a"'),
        ({"X": np.ones((2, 2, 2))}, "no table"),
        ({"X": np.zeros((0, 3))}, "no table"),
        ({"X": POINTS * [1, np.nan, 1]}, "NaN"),
        ({}, "no variable"),
    ],
)
def test_what_is_no_table_is_refused(tmp_path: Path, variables: dict[str, object], words: str) -> None:
    savemat(tmp_path / "a.mat", variables)
    ended = start(tmp_path, 'points: File("a.mat")')
    assert ended.returncode == 2 and words in ended.stderr and "a.mat" in ended.stderr, ended.stderr


@pytest.mark.parametrize("compressed", [False, True])
def test_a_field_of_a_struct_is_a_table(tmp_path: Path, compressed: bool) -> None:
    data = {"note": "a cell", "empty": [], "inner": {"X": POINTS}}
    savemat(tmp_path / "a.mat", {"data": data}, do_compression=compressed)
    ended = start(tmp_path, 'points: Table(path: "a.mat", variable: "data.inner.X")')
    assert ended.returncode == 0, ended.stderr
    assert np.array_equal(loadmat(tmp_path / "out/results.mat", squeeze_me=True)["positions"], POINTS)
    for name, words in [("data.iner.X", "`data.inner`?"), ("data.note", "text"), ("data.empty.X", "fields")]:
        ended = start(tmp_path, f'points: Table(path: "a.mat", variable: "{name}")')
        assert ended.returncode == 2 and words in ended.stderr, ended.stderr


@pytest.mark.parametrize(
    "table",
    [
        'columns: ["t", "X", "Y"])',
        'columns: ["t", "turned.X", "turned.Y"])',
        'columns: ["t", "P"])',
        'variable: "P"), frames_axis: 2, period: 1',
    ],
)
def test_tracked_shapes_may_be_arrays(tmp_path: Path, table: str) -> None:
    t = np.arange(8) / 8
    angles = 0.5 * np.cos(2 * np.pi * t)
    x, y = (np.outer(np.linspace(0, 1, 5), part(angles)) for part in (np.cos, np.sin))
    arrays = {"t": t, "X": x, "Y": y, "turned": {"X": x.T, "Y": y.T}, "P": np.stack([x, y], axis=1)}
    savemat(tmp_path / "a.mat", arrays, do_compression=True)
    path = f'Shapes(table: Table(path: "a.mat", {table})'
    ended = start(tmp_path, f"points: FirstShape(count: 5, dimension: 3), motion: Prescribed(path: {path})")
    assert ended.returncode == 0, ended.stderr
    results = loadmat(tmp_path / "out/results.mat", squeeze_me=True)
    assert np.allclose(results["positions"][:, :2], np.c_[x[:, 0], y[:, 0]], atol=1e-6)


def test_other_versions_are_refused_with_the_way_to_save_them(tmp_path: Path) -> None:
    savemat(tmp_path / "4.mat", {"X": POINTS}, format="4")
    header = b"MATLAB 7.3 MAT-file, Platform: GLNXA64".ljust(124) + b"\x00\x02IM"
    (tmp_path / "7.3.mat").write_bytes(header.ljust(512, b"\0") + b"\x89HDF\r\n\x1a\n")
    for name in ("4.mat", "7.3.mat"):
        ended = start(tmp_path, f'points: File("{name}")')
        assert ended.returncode == 2 and "-v7" in ended.stderr, ended.stderr


def test_the_results_hold_the_run_and_its_report(tmp_path: Path) -> None:
    settings = [
        "--set",
        "output.probes=List([[0, 0], [3, 1]])",
        "--set",
        "output.grid=(min: [0, 0], max: [1, 1], count: [3, 2])",
    ]
    assert call(tmp_path, "run", "shear-circle", "--mat", "--out", ".", *settings).returncode == 0
    results = loadmat(tmp_path / "results.mat", simplify_cells=True)
    report = json.loads((tmp_path / "report.json").read_text())
    assert np.array_equal(results["positions"].transpose(2, 0, 1), np.load(tmp_path / "trajectory.npy"))
    assert np.array_equal(results["times"], np.load(tmp_path / "times.npy"))
    corrected = np.loadtxt(tmp_path / "corrected.csv", delimiter=",", skiprows=1)
    assert np.array_equal((results["positions"] + results["errors"])[:, :, -1], corrected)
    probes = np.loadtxt(tmp_path / "probes.csv", delimiter=",", skiprows=1)
    assert np.array_equal(results["probe_pressures"].T.ravel(), probes[:, -1])
    assert np.array_equal(results["grid_velocities"][0], results["probe_velocities"][0])
    held = results["report"]
    assert held["estimate"]["time"].pop("unassigned").size == 0
    assert report["estimate"]["time"].pop("unassigned") is None
    assert held["estimate"]["time"] == report["estimate"]["time"] and held["estimate"]["reliable"] == 1
    assert (held["name"], held["end_time"], held["failure"].size) == ("shear-circle", 1, 0)
    assert held["bodies"]["centroid"].tolist() == report["bodies"][0]["centroid"]


def test_names_keep_their_letters(tmp_path: Path) -> None:
    start(tmp_path, "points: List([[0, 0]])")
    assert loadmat(tmp_path / "out/results.mat", simplify_cells=True)["report"]["bodies"]["name"] == "größe"


def test_a_sweep_and_a_resistance_have_one_too(tmp_path: Path) -> None:
    call(tmp_path, "sweep", "shear-circle", "--set", "fluid.epsilon=0.05,0.1", "--mat", "--out", ".")
    swept = loadmat(tmp_path / "sweep.mat", simplify_cells=True)
    assert (
        [report["epsilon"] for report in swept["reports"]]
        == [float(value) for value in swept["values"]]
        == [0.05, 0.1]
    )
    call(tmp_path, "resistance", "sphere-drag", "--mat", "--out", ".")
    matrices = loadmat(tmp_path / "resistance.mat", simplify_cells=True)["matrices"]
    assert np.allclose(matrices["resistance"]["corrected"], np.pi * np.diag([6, 6, 6, 8, 8, 8]), atol=1e-4)
