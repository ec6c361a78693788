"""Certified L and μ, held against exact values at points."""

from itertools import combinations, permutations
from math import factorial

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from instances.arithmetic.reals import (
    add,
    distance_squared,
    dot,
    midpoints,
    nonnegative_power,
    precision,
    scale,
    subtract,
)
from instances.bounds.lipschitz import certified_lipschitz, default_lipschitz
from instances.bounds.monotonicity import certified_modulus
from instances.drawing.strategies import FAMILIES
from instances.sets.base import unit_vector
from perseus_verify import InputError, load_problem, problems
from tests.helpers import on_box


def points_of(problem):
    """The start, x*, X's outermost points along the axes, and those halfway to x*."""
    X, middle = problem.X, problem.known.solution or problem.X.center()
    axes = [
        scale(fmpq(s), unit_vector(X.dimension, i)) for i in range(X.dimension) for s in (1, -1)
    ]
    ends = [X.nearby(midpoints(X.extreme_point(tuple(g)))) for g in axes]
    halves = [midpoints(scale(fmpq(1, 2), add(end, middle))) for end in ends]
    return list(dict.fromkeys([problem.start, middle, *ends, *halves]))


def distance(x, y, exponent):
    return nonnegative_power(distance_squared(x, y), fmpq(exponent, 2))


def rise(F, x, y):
    return dot(subtract(F.value(x), F.value(y)), subtract(x, y))


def assert_smooth(problem, order, L):
    for v, x in permutations(points_of(problem)[:7], 2):
        model = problem.F.taylor(v, order - 1).value(subtract(x, v))
        error = distance(problem.F.value(x), model, 1)
        assert not error > L * distance(x, v, order) / factorial(order)


@pytest.mark.slow
@settings(max_examples=40)
@given(st.integers(1, 3), st.sampled_from(FAMILIES), st.data())
def test_certified_constants_hold_at_points(order, family, data):
    problem = data.draw(problems(order, family, max_dimension=2))
    L, mu = certified_lipschitz(problem, order), certified_modulus(problem)
    with precision(400):
        assert_smooth(problem, order, L)
        for x, y in combinations(points_of(problem), 2) if mu is not None else ():
            assert not rise(problem.F, x, y) < mu * distance_squared(x, y)


@pytest.mark.parametrize(
    ("formula", "order", "least"),
    [("x^3", 1, 12), ("x^3", 2, 12), ("x^3", 3, 6), ("sin(3*x)", 2, 9), ("x*abs(x)", 2, 2)],
)
def test_a_certified_constant_is_near_the_least(formula, order, least):
    L = certified_lipschitz(load_problem(on_box(formula, -1, 2)), order)
    assert least <= L <= least * fmpq(12, 10)


def test_an_affine_operator_gets_a_positive_constant_in_its_own_units():
    small, large = (load_problem(on_box(f"{c}*(x - 1/3)")) for c in ("1e-20", "1e20"))
    assert certified_lipschitz(small, 2) == 0
    assert default_lipschitz(large, 2) == 10**40 * default_lipschitz(small, 2) > 0


@pytest.mark.parametrize(
    ("formula", "order", "cause"),
    [
        ("abs(y)", 2, "not smooth enough"),
        ("y*abs(y)", 3, "not smooth enough"),
        ("sqrt(y + 1)", 1, "not smooth enough"),
        ("log(y)", 1, "undefined"),
        ("1/(y - 1/3)", 1, "undefined"),
        ("tan(2*y)", 1, "undefined"),
    ],
)
def test_no_constant_is_given_for_a_rough_operator(formula, order, cause):
    with pytest.raises(InputError, match=f"component 2 .*{cause}"):
        certified_lipschitz(load_problem(on_box(["x", formula], -1, 1)), order)


def test_monotonicity_counts_only_along_the_affine_hull():
    keys = on_box(["-3*y", "-3*x"])
    assert certified_modulus(load_problem(keys)) is None
    assert certified_modulus(load_problem(keys | {"set": {"kind": "simplex"}})) == 3


@pytest.mark.parametrize("formula", ["x^3 - 1e-30*x", "x - 2*abs(x)", "x + 1.0001*sin(x)"])
def test_a_slight_dip_is_not_proved_monotone(formula):
    assert certified_modulus(load_problem(on_box(formula, -4, 4))) is None
