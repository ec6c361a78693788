"""Theorem 3.1: the rate of the gap for monotone operators."""

from fractions import Fraction

import pytest

from paper_checks.campaigns import (
    check_drawn_problems,
    check_published_problems,
    check_witnesses,
    each_order,
    interval_problem,
    record,
)
from paper_checks.rates import (
    GAP_MULTIPLES,
    check_rotation_rate,
)
from perseus_verify import check, run


@pytest.mark.claim("gap-rate")
def test_proof_for_all_orders(evidence):
    evidence.prove()


@pytest.mark.claim("gap-rate")
@each_order
def test_on_drawn_problems(evidence, order):
    check_drawn_problems(evidence, order)


@pytest.mark.claim("gap-rate")
@each_order
def test_on_published_problems(evidence, order):
    check_published_problems(evidence, order)


@pytest.mark.claim("gap-rate")
def test_on_the_tightest_known_runs(evidence):
    check_witnesses(evidence, at_least=Fraction(95, 100))


@pytest.mark.claim("gap-rate")
def test_the_constant_is_sharp_for_order_one(evidence):
    for T in (10, 100):
        gap = 6 / (T + Fraction(38, 10))
        made = run(interval_problem(str(-2 * gap), 0, 1, start=0), 1, T, lipschitz=1)
        result = check(made).claims["gap-rate"]
        record(evidence, 1, [result])
        # F is constant, so the gap of the average x is exactly |F|·(1 − x).
        assert 2 * gap * (1 - made.x[0]) == gap
    evidence.exact(
        "For p = 1 and the constant F = −12/(T + 3.8) on [0, 1], the gap is exactly 6/(T + 3.8) "
        "at T = 10 and T = 100, against the bound 6/T."
    )


@pytest.mark.claim("gap-rate")
def test_the_exponent_is_attained(evidence):
    check_rotation_rate(evidence, GAP_MULTIPLES, lambda p: Fraction(-p - 1, 2), "gap")
