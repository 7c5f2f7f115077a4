"""The frozen program covers the frozen list of names, and what a release wrote can still be loaded."""

import ast
import inspect
from collections import defaultdict
from pathlib import Path

import numpy as np
import stokeslet

HERE = Path(__file__).resolve().parent
FROZEN = HERE.parents[1] / "tests" / "frozen"
# The names under which the program and the list know the two modules.
MODULES = {"stokeslet": stokeslet, "c": stokeslet.case}


def released() -> list[tuple[str, str, list[str]]]:
    """Each released name with its owner, and with its arguments if it is a function."""
    entries = []
    for line in (HERE / "released_names.txt").read_text().splitlines():
        if line and not line.startswith("#"):
            path, *arguments = line.split()
            owner, name = path.rsplit(".", 1)
            entries.append((owner, name, arguments))
    return entries


def used() -> dict[tuple[str, str], set[str]]:
    """Each attribute that the program names, with the keywords that it passes to it. The key starts with the
    module, or with nothing for an attribute of any other object.
    """

    def key(node: ast.Attribute) -> tuple[str, str]:
        owner = ast.unparse(node.value)
        return (owner if owner in MODULES else "", node.attr)

    keywords: dict[tuple[str, str], set[str]] = defaultdict(set)
    for node in ast.walk(ast.parse((HERE / "test_released_api.py").read_text(encoding="utf-8"))):
        if isinstance(node, ast.Attribute):
            keywords.setdefault(key(node), set())
        elif isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
            keywords[key(node.func)] |= {keyword.arg for keyword in node.keywords if keyword.arg}
    return dict(keywords)


def test_the_frozen_program_uses_every_released_name_and_argument() -> None:
    entries, keywords = released(), used()
    assert len(entries) > 200
    missing = []
    for owner, name, arguments in entries:
        passed = keywords.get((owner if owner in MODULES else "", name))
        if passed is None or not set(arguments) - {"*"} <= passed:
            missing.append((owner, name, arguments))
    assert missing == []


def test_every_released_name_is_exported_and_its_arguments_keep_their_order() -> None:
    for owner, name, arguments in released():
        if owner in MODULES:
            assert name in MODULES[owner].__all__
        if not arguments:
            continue
        function = getattr(MODULES.get(owner, stokeslet.Result), name)
        parameters = inspect.signature(function).parameters
        # A name with several meanings takes any arguments, and the frozen program tries their order.
        if "unnamed" not in function.__code__.co_varnames:
            by_place = [key for key, each in parameters.items() if each.kind == each.POSITIONAL_OR_KEYWORD]
            expected = arguments[: arguments.index("*")] if "*" in arguments else arguments
            assert [key for key in by_place if key != "self"][: len(expected)] == expected, name


def test_a_released_output_folder_loads_and_gives_its_flow() -> None:
    folder = FROZEN / "output-folder"
    saved = stokeslet.load(folder)
    assert np.array_equal(saved.times, np.load(folder / "times.npy"))
    assert np.array_equal(saved.positions, np.load(folder / "trajectory.npy"))
    assert saved.links.tolist() == [[0, 1], [1, 2]] and saved.estimate.reliable
    # The columns are t, probe, x, y, u, v and pressure, for two places in each frame.
    flow = np.loadtxt(FROZEN / "output-folder-flow.csv", delimiter=",", skiprows=1).reshape(3, 2, 7)
    for frame, rows in enumerate(flow):
        assert np.allclose(saved.velocity(rows[:, 2:4], frame), rows[:, 4:6], rtol=0, atol=1e-13)
        assert np.allclose(saved.pressure(rows[:, 2:4], frame), rows[:, 6], rtol=0, atol=1e-13)
