"""Derivatives, against the closed form for a point that a force pushes."""

import numpy as np
import pytest
import stokeslet
from stokeslet.case import Body, Case, Centroid, Estimate, External, Fluid, Time, Value

MOBILITY = 1 / (4 * np.pi * 0.1)


def pushed(inputs: dict[str, float]) -> Value:
    body = Body("a", [[0, 0, 0]], forces=[External(["b + 4*a*t", 0, 0])])
    estimate = Estimate(goal=Centroid("a", "X"), inputs=inputs)
    return Case(
        Fluid(epsilon=0.1), [body], parameters={"b": 1, "a": 1}, time=Time(end=1, steps=8), estimate=estimate
    )


def test_the_vector_is_in_the_order_of_the_paths() -> None:
    found = stokeslet.gradient(pushed({}), ["parameters.b", "bodies.a.points", "parameters.a"])
    assert found.reliable and found.gradient["bodies.a.points"].shape == (1, 3)
    assert np.allclose(found.vector, [MOBILITY, 1, 0, 0, 2 * MOBILITY])


def test_all_parameters_have_no_order() -> None:
    found = stokeslet.gradient(pushed({}), "parameters")
    assert np.isclose(found.gradient["parameters.a"], 2 * MOBILITY)
    with pytest.raises(AttributeError, match="no order"):
        print(found.vector)


def test_inputs_have_their_shares() -> None:
    inputs = stokeslet.run(pushed({"parameters.b": 3, "parameters.a": 2})).estimate.inputs
    assert np.isclose(inputs.total, 5 * MOBILITY) and inputs.shares[0].path == "parameters.a"


def test_a_count_is_refused() -> None:
    with pytest.raises(stokeslet.InputError, match="a count"):
        stokeslet.gradient(pushed({}), "time.steps")
