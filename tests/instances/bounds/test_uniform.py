"""The proved modulus of uniform monotonicity, against known values and sampled pairs."""

import random

import pytest
from flint import fmpq

from instances.arithmetic.reals import precision
from instances.bounds.lipschitz import certified_lipschitz
from instances.bounds.uniform import certified_uniform_modulus
from perseus_verify import load_problem
from tests.helpers import on_box
from tests.instances.bounds.sampling import distance, points_in, rise

CUBES = {
    "variables": list("abcdefg"),
    "objective": "(a^3+b^3+c^3+d^3+e^3+f^3+g^3)/3",
    "set": {"kind": "polytope", "A": [[1] * 7], "b": ["1/600"], "lower": 0, "upper": 1},
}
NORM = "sqrt(x^2 + (y - 1)^2)"


@pytest.mark.parametrize(
    ("keys", "order", "least"),
    [
        (on_box("x*abs(x)", -1, 1), 2, "1/2"),
        (on_box("x*abs(x)", None, None), 2, "1/2"),
        (on_box("x*abs(x)", 0, 1), 2, "1"),
        (on_box("-3*x^2", -2, 0), 2, "3"),
        (on_box("(x - 1)^3", -2, 2), 3, "1/4"),
        (on_box("2*x", -1, 1), 3, "1/2"),
        (on_box([f"x*{NORM} + y", f"(y - 1)*{NORM} - x"], -2, 2), 2, "1/2"),
        (on_box(["x*(x^2 + y^2)", "y*(x^2 + y^2)"], -2, 2), 3, "1/4"),
        (on_box(["x^3", "3*y^3"], -2, 2), 3, "3/16"),
        (CUBES, 2, "377/1000"),
    ],
)
def test_the_modulus_is_proved_and_holds_on_pairs(keys, order, least):
    problem = load_problem(keys)
    mu = certified_uniform_modulus(problem, order)
    assert mu >= fmpq(least)
    points = points_in(problem.X, 40, random.Random(0))
    with precision(300):
        for x in points:
            for y in points:
                assert not rise(problem.F, x, y) < mu * distance(x, y, order + 1)


@pytest.mark.parametrize(
    ("keys", "order"),
    [
        (on_box("x^2", -1, 1), 2),
        (on_box("x^2", -1, 0), 2),
        (on_box("x^3", -1, 1), 2),
        (on_box("x", None, None), 2),
        (on_box("x*abs(x) - x/1000", -1, 1), 2),
        (on_box(["x*abs(x)", "0"], -1, 1), 2),
        (on_box(["y*abs(y)", "x*abs(x)"], -1, 1), 2),
    ],
)
def test_no_modulus_where_there_is_none(keys, order):
    assert certified_uniform_modulus(load_problem(keys), order) is None


def test_the_short_restart_example_rests_on_proved_constants():
    problem = load_problem("short_restart")
    assert certified_uniform_modulus(problem, 2) == problem.known.mu
    assert certified_lipschitz(problem, 2) <= problem.known.lipschitz[2]
