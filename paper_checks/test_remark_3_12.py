"""Remark 3.12: the two theorems hold, but they measure the set in different ways."""

import pytest
import sympy

from instances.arithmetic.numerals import decimal_text
from instances.arithmetic.reals import precision
from instances.constructions.hard import hard_instance
from lemmas.claims.constants import T, evaluate, p
from lemmas.lower_bound import bounds
from lemmas.lower_bound.bounds import LOWER_BOUND, TRUE_DIAMETERS, UPPER_BOUND, growth_exponent
from lemmas.lower_bound.gaps import gaps_at

pytestmark = pytest.mark.claim("optimality")

HORIZONS = (1, 2, 4, 8, 16, 32, 64, 128)


def family(order):
    return [hard_instance(order, horizon) for horizon in HORIZONS]


def test_the_ratio_of_the_bounds_grows_like_T_to_the_p(evidence):
    for hard in family(2):
        diameters = [evaluate(square.subs(T, hard.horizon)) for square in TRUE_DIAMETERS]
        assert [X.diameter_squared() for X in (hard.Z, hard.Y)] == [(D, D) for D in diameters]
    excess = growth_exponent(UPPER_BOUND) - growth_exponent(LOWER_BOUND)
    in_D = growth_exponent(LOWER_BOUND) - growth_exponent(sum(TRUE_DIAMETERS) ** ((p + 1) / 2))
    assert excess == p
    assert sympy.expand(in_D + (3 * p + 1) / 2) == 0
    D_Z, D_Y = (growth_exponent(square) / 2 for square in TRUE_DIAMETERS)
    evidence.objection(
        "Theorem 3.11's inequality holds, but it does not show that the rates match. Theorem 3.1 "
        f"has D^(p+1) for the diameter D of Z × Y, and Theorem 3.11 has D_Z·D_Y^p. Here D_Z grows "
        f"like T^({D_Z}) and D_Y like T^({D_Y}), so the upper bound over the lower grows like "
        f"T^{excess}, with p symbolic. In terms of D, the lower bound is of order "
        "L·D^(p+1)·T^(−(3p+1)/2)."
    )


def test_the_ratio_on_the_instances(evidence):
    orders, columns = (2, 3), []
    for order in orders:
        with precision(128):
            ratios = [bounds.upper_bound(h) / bounds.printed_bound(h) for h in family(order)]
            scaled = [r / horizon**order for r, horizon in zip(ratios, HORIZONS, strict=True)]
            assert all(scaled[0] / 3 < value < 3 * scaled[0] for value in scaled)
        columns.append([decimal_text(ratio, 3) for ratio in ratios])
    evidence.table(
        "Theorem 3.1's bound over Theorem 3.11's, on the hard instance",
        ["T", *(f"p = {order}" for order in orders)],
        zip(HORIZONS, *columns, strict=True),
    )


def test_a_sharper_analysis_of_this_instance_would_not_help(evidence):
    orders, horizons = (2, 3), HORIZONS[:4]
    for order in orders:
        for horizon in horizons:
            hard = hard_instance(order, horizon)
            start = gaps_at(hard, hard.problem.start).duality
            assert start.high <= 4 * (order + 1) * bounds.printed_bound(hard)
    evidence.exact(
        f"For p in {orders} and T in {horizons}, the start's own duality gap is at most 4(p + 1) "
        "times the printed bound. So a sharper proof on these instances gains no more than that."
    )
