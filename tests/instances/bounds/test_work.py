"""Short inputs with vast numbers. Each ran for minutes, in work that grew with their size."""

import random

import pytest
from flint import arb, fmpq, fmpq_poly

from instances.arithmetic.intervals import Interval
from instances.arithmetic.reals import log2, power
from instances.bounds import rational_functions
from instances.bounds.rational_functions import least_value
from perseus_verify import check
from perseus_verify.solution import metering
from tests.helpers import on_box

ONE = fmpq_poly([1])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("operator", "lower", "upper", "x"),
    [
        ("exp(2*x)", "-3e10", 1, "-1e10"),
        ("x^57 + (1e400*x - 3)^4 + x^2", -1, 1, "1/4"),
        ("tanh(x)", 0, "1e50000", "1e40000"),
    ],
)
def test_a_tiny_trace_gets_a_verdict(operator, lower, upper, x):
    trace = {"format": 1, "order": 1, "lipschitz": 1, "steps": [{"x": [x], "lambda": "1/12"}]}
    report = check(trace | {"problem": on_box(operator, lower, upper, start=[x])})
    assert not report.ok  # the step stays where it is, and F is not 0 there


def test_sizes_stay_within_the_range_of_rationals():
    tiny = arb(-(10**9)).exp()
    assert -(2**23) < log2(tiny) < -(2**21) < 2**21 < log2(1 / tiny) < 2**23
    low, high = Interval.around(tiny)
    assert low <= tiny <= high
    assert high.height_bits() < 2**17
    assert isinstance(power(fmpq(10**5000 + 1), 1000), arb)


def test_roots_that_agree_in_thousands_of_digits_are_not_sought():
    t = fmpq_poly([0, 1])
    assert rational_functions._guessed_roots((t**41 - (10**300 * t - 1) ** 2) * (t - 2) ** 2) == [2]


def test_the_sign_of_a_polynomial_against_its_known_roots():
    draw = random.Random(0)
    for _ in range(300):
        roots = [fmpq(draw.randint(-4, 4), 2) for _ in range(draw.randint(0, 5))]
        q = fmpq_poly([draw.choice([-1, 1])]) * fmpq_poly([1, 1, 1]) ** draw.randint(0, 1)
        for root in roots:
            q *= fmpq_poly([-root, 1])
        a, b = sorted(draw.sample(range(-6, 7), 2))
        side = tuple(None if abs(end) == 6 else fmpq(end, 2) for end in (a, b))
        truth = all(q(fmpq(2 * k + 1, 4)) >= 0 for k in range(a, b))
        assert rational_functions._is_nonnegative(q, side) == truth
    assert least_value((fmpq_poly([5, -6, 3]), ONE), (None, None)) == 2


def test_the_search_for_a_solution_is_metered(monkeypatch):
    prices = []
    monkeypatch.setattr(metering, "_price", lambda bits: prices.append(bits) or len(prices) ** 3)
    trace = {"format": 1, "order": 1, "lipschitz": 1, "steps": [{"x": [1], "lambda": "1/12"}]}
    assert check(trace | {"problem": on_box("x^3 - 2", 0, 2, start=[1])}).steps == 1
    assert 1 < len(prices) < 15
