"""Theorem 3.11, the setup and Steps 1 and 2: the hard instance is monotone, smooth and solved."""

import pytest

from instances.arithmetic.numerals import decimal_text, exact_text
from instances.constructions.hard import hard_instance
from lemmas.lower_bound.structure import (
    check_monotone,
    check_smooth,
    check_solution,
    least_lipschitz,
    pairing,
)

ORDERS = (2, 3, 4, 5)
# T, L and d.
SIZES = ((1, "1", 5), (2, "7/3", 12), (3, "1/1000", 13))
CASES = f"p in {ORDERS} and (T, L, d) = " + ", ".join(f"({T}, {L}, {d})" for T, L, d in SIZES)


def instances(orders=ORDERS):
    return [hard_instance(p, *size) for p in orders for size in SIZES]


@pytest.mark.claim("hard-monotone")
def test_f_is_convex_concave_for_every_order_and_horizon(evidence):
    evidence.prove()


@pytest.mark.claim("hard-monotone")
def test_f_is_convex_concave_on_the_set(evidence):
    for hard in instances():
        assert check_monotone(hard).verdict == "holds"
    evidence.exact(
        "In w = Az and y, which are non-negative on X, each monomial of f is convex in w and "
        f"concave in y. This covers all of X, for {CASES}."
    )


@pytest.mark.claim("hard-monotone")
def test_monotonicity_ends_outside_the_set(evidence):
    ratios = set()
    for hard in instances():
        y = tuple(-y_i for y_i in hard.ones(1))
        a, b = hard.ones(1) + y, hard.ones(0) + y
        assert not hard.problem.X.contains(a)
        ratios.add(pairing(hard, a, b) / hard.gamma)
    [ratio] = ratios
    assert ratio < 0
    evidence.exact(
        f"Outside X, F is not monotone: a = (e_1, −e_1) and b = (0, −e_1) give ⟨F(a) − F(b), "
        f"a − b⟩ = {exact_text(ratio)}·γ in the same cases, where γ = L/(2^(p+1) p!). The claim "
        "and the proofs are about X alone."
    )


@pytest.mark.claim("hard-smooth")
def test_L_is_a_lipschitz_constant_for_every_order_and_horizon(evidence):
    evidence.prove()


@pytest.mark.claim("hard-smooth")
@pytest.mark.parametrize("p", ORDERS)
def test_the_least_lipschitz_constant_is_below_L(p, evidence):
    lows, highs = [], []
    for hard in instances([p]):
        assert check_smooth(hard).verdict == "holds"
        low, high = least_lipschitz(hard)
        assert 0 < low <= high <= hard.lipschitz
        lows.append(low / hard.lipschitz)
        highs.append(high / hard.lipschitz)
    evidence.exact(
        f"For p = {p} and T in {tuple(T for T, _, _ in SIZES)}, the least Lipschitz constant on X "
        f"is between {decimal_text(min(lows), 3, 'down')}·L and "
        f"{decimal_text(max(highs), 3, 'up')}·L."
    )


@pytest.mark.claim("hard-solution")
def test_the_saddle_point_for_every_order_and_horizon(evidence):
    evidence.prove()


@pytest.mark.claim("hard-solution")
def test_F_vanishes_at_the_stated_point(evidence):
    results = [check_solution(hard) for hard in instances()]
    assert {result.verdict for result in results} == {"holds"}
    evidence.exact(
        f"x* is in X, F(x*) = 0 and f(x*) is the stated value, exactly, for {CASES}. "
        f"In the first case, {results[0].reason}."
    )
