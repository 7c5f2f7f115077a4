"""The flow of point forces, against the formulas in NumPy."""

from typing import Any

import numpy as np
import pytest
import stokeslet
from scipy.sparse.linalg import cg

RNG = np.random.default_rng(0)
X, F, TARGETS = RNG.uniform(0.1, 1, (40, 3)), RNG.normal(size=(40, 3)), RNG.uniform(0.1, 1, (7, 3))
FLUIDS: list[dict[str, Any]] = [{}, {"viscosity": 3}, {"wall": ("x", -0.2)}, {"cavity": ([0.5, 0.5, 0.5], 2)}]


def test_velocity_and_pressure_are_cortez_fauci_and_medovikovs() -> None:
    d = TARGETS[:, None] - X
    square, along = (d**2).sum(axis=2) + 0.1**2, (d * F).sum(axis=2)
    u = ((square + 0.1**2) / square**1.5) @ F + np.einsum("ts,tsc->tc", along / square**1.5, d)
    p = (along * (2 * square + 3 * 0.1**2) / square**2.5).sum(axis=1)
    assert np.allclose(
        stokeslet.velocity(TARGETS, X, F, epsilon=0.1, viscosity=2), u / (16 * np.pi), rtol=1e-12, atol=0
    )
    assert np.allclose(stokeslet.pressure(TARGETS, X, F, epsilon=0.1), p / (8 * np.pi), rtol=1e-12, atol=0)


def test_arrays_may_have_any_order_type_and_shape() -> None:
    whole = np.round(10 * X)
    expected = stokeslet.velocity(whole, whole, whole, 1.0)
    unaligned = np.frombuffer(b"." + whole.tobytes(), offset=1).reshape(whole.shape)
    forms = [np.asfortranarray(whole), whole.tolist(), np.repeat(whole, 2, axis=1)[:, ::2], unaligned]
    for form in forms + [whole.astype(kind) for kind in ("f2", "f4", ">f8", "g", "i1", "u8")]:
        assert np.array_equal(stokeslet.velocity(form, form, form, 1), expected)
    assert np.array_equal(
        stokeslet.velocity(whole.reshape(4, 10, 3), whole, whole, 1), expected.reshape(4, 10, 3)
    )
    assert stokeslet.velocity([0, 0], [0, 1], [1, 0], 1).shape == (2,)
    assert stokeslet.pressure(np.zeros((0, 3)), X, F, 1, wall=("z", 0)).shape == (0,)


@pytest.mark.parametrize("fluid", FLUIDS)
def test_the_matrix_the_operator_and_the_forces_agree_with_it(fluid: dict[str, Any]) -> None:
    u = stokeslet.velocity(X, X, F, 0.05, **fluid)
    operator = stokeslet.mobility_operator(X, 0.05, **fluid)
    assert np.allclose(stokeslet.mobility_matrix(X, 0.05, **fluid) @ F.ravel(), u.ravel(), rtol=0, atol=1e-12)
    assert np.allclose(cg(operator, u.ravel(), rtol=1e-12)[0], F.ravel())
    assert np.array_equal((operator.T @ F.reshape(-1, 1)).ravel(), u.ravel())
    assert np.allclose(stokeslet.forces(X, u, 0.05, **fluid), F)


@pytest.mark.parametrize(
    "fluid",
    [
        {"slit": ("y", 0, 1.2)},
        {"period": [1, 2, 1.5]},
        {"wall": ("z", 0), "period": [1, 2]},
        {"slit": ("z", 0, 1.2), "period": [1, 2]},
    ],
)
def test_so_they_do_in_slits_and_cells(fluid: dict[str, Any]) -> None:
    u = stokeslet.velocity(X, X, F, 0.05, **fluid)
    assert np.allclose(stokeslet.mobility_matrix(X, 0.05, **fluid) @ F.ravel(), u.ravel(), rtol=0, atol=1e-9)
    assert np.allclose(stokeslet.forces(X, u, 0.05, **fluid), F, atol=1e-6)
    if "period" in fluid:
        assert np.allclose(stokeslet.velocity(X + [3, -2, 0], X, F, 0.05, **fluid), u, rtol=0, atol=1e-9)


def test_a_slit_slows_a_point_force_by_faxens_factor() -> None:
    free, confined = (
        stokeslet.velocity([0, 0, 1], [0, 0, 1], [1, 0, 0], 1e-4, slit=slit)[0]
        for slit in (None, ("z", 0, 2))
    )
    assert 6 * np.pi * (free - confined) == pytest.approx(1.004121, abs=1e-6)


def test_the_pressure_of_a_lattice_rises_along_its_force() -> None:
    here, a_period_on = stokeslet.pressure([[0.3, 0.4], [2.3, 0.4]], [0, 0], [6, 0], 0.1, period=[2, 3])
    assert a_period_on - here == pytest.approx(2)


def test_the_fluid_sticks_to_a_wall_and_there_is_none_behind_it() -> None:
    on, behind = (
        stokeslet.velocity(TARGETS * [1, 0, 1] - [0, depth, 0], X, F, 0.1, wall=("y", 0))
        for depth in (0, 0.5)
    )
    assert abs(on).max() < 1e-14 and not behind.any()


def test_the_fast_sum_meets_its_accuracy() -> None:
    x, f, targets = RNG.uniform(0.01, 1, (3, 7000, 3)) * [8, 1, 1]
    for at in (x, targets - [0, 0, 0.2]):
        direct, fast = (stokeslet.velocity(at, x, f, 0.01, wall=("z", 0), fast=fast) for fast in (None, 1e-3))
        assert 1e-13 < np.linalg.norm(fast - direct) / np.linalg.norm(direct) < 1e-3


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sources": X.T, "forces": F.T}, "sources"),
        ({"forces": F[1:]}, "forces"),
        ({"targets": TARGETS[:, :2]}, "targets"),
        ({"forces": F * 1j}, "real numbers"),
        ({"forces": np.ma.masked_less(F, 0)}, "masked"),
        ({"sources": [[0, 0, 0], [1, 1]]}, "rows of one length"),
        ({"sources": np.zeros((0, 3))}, "sources"),
        ({"targets": np.zeros((2, 0))}, "targets"),
        ({"forces": F * np.nan}, "row 0 has the value NaN"),
        ({"epsilon": 0}, "epsilon"),
        ({"epsilon": np.inf}, "epsilon"),
        ({"viscosity": -1}, "viscosity"),
        ({"wall": ("z", 0.5)}, "outside the fluid"),
        ({"wall": ("w", 0)}, "no axis"),
        ({"wall": ("z", np.nan)}, "finite"),
        ({"cavity": ([0, 0, np.nan], 5)}, "finite"),
        ({"wall": ("z", 0), "cavity": ([0, 0, 0], 9)}, "not both"),
        ({"fast": 1}, "accuracy"),
    ],
)
def test_bad_input_is_named(changes: dict[str, Any], words: str) -> None:
    with pytest.raises(stokeslet.InputError, match=words):
        stokeslet.velocity(**{"targets": TARGETS, "sources": X, "forces": F, "epsilon": 0.1} | changes)


def test_what_cannot_be_computed_is_refused() -> None:
    with pytest.raises(stokeslet.InputError, match="coincide"):
        stokeslet.forces([[0, 0, 0], [0, 0, 0]], F[:2], 0.1)
    with pytest.raises(stokeslet.InputError, match="memory"):
        stokeslet.mobility_matrix(np.zeros((10**6, 3)), 0.1)
