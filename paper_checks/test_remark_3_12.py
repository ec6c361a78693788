"""Remark 3.12: the two theorems measure the set in different ways, and a faster method exists."""

import pytest
import sympy

from instances.arithmetic.numerals import decimal_text
from instances.arithmetic.reals import precision
from instances.bounds.lipschitz import certified_lipschitz
from instances.constructions.hard import hard_instance
from instances.constructions.rotation import rotation
from lemmas.claims.anchored_constants import GAMMA
from lemmas.claims.constants import T, evaluate, p
from lemmas.lower_bound import bounds
from lemmas.lower_bound.bounds import LOWER_BOUND, TRUE_DIAMETERS, UPPER_BOUND, growth_exponent
from lemmas.lower_bound.gaps import gaps_at
from lemmas.proofs import proofs_of
from perseus_verify import check
from perseus_verify.experiments import optimality
from perseus_verify.experiments.optimality import D_SQUARED, PAIRINGS, SPEEDS, L, hardest_run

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


def test_the_anchored_method_is_proved_to_have_the_better_exponent(evidence):
    assert proofs_of("anchored-rate")
    assert sympy.expand(GAMMA - (p + 1) / 2) == p - 1
    assert sympy.expand(GAMMA - p) == (p - 1) / 2
    evidence.refutation(
        "The anchored method is proved to reach T^(−(3p−1)/2) on every smooth monotone problem "
        "(`anchored-rate`). For p ≥ 2 that is faster than Theorem 3.1 by T^(p−1). It is faster by "
        "T^((p−1)/2) than Perseus can be with any constants (`perseus-lower-bound`, which is "
        "proved in Coq alone and checked by `--coq`). The anchored method is outside Assumption "
        "3.10, so this refutes optimality among all methods of order p, and not within that class."
    )
    evidence.table(
        "Bound against bound: the T from which the anchored method's proved bound is the lower",
        ["parameters", "p", "than the upper bound of Perseus", "than the lower bound of Perseus"],
        (
            [name, order, *(f"{T:,}" for T in optimality.crossings(*pair, order))]
            for name, pair in PAIRINGS.items()
            for order in (2, 3)
        ),
    )


def test_run_against_run(evidence):
    family = rotation(2, 1, max(SPEEDS))
    assert certified_lipschitz(family, 2) <= L
    assert family.X.diameter_squared() == (D_SQUARED, D_SQUARED)
    found = {
        who: {T: hardest_run(who, 2, T) for T in optimality.HORIZONS}
        for who in optimality.CONTENDERS
    }
    for runs in found.values():
        for steps, hardest in runs.items():
            report = check(hardest.run)
            assert (report.ok, report.legal, report.steps, report.assumed) == (
                True,
                True,
                steps,
                [],
            )
            assert min(SPEEDS) < hardest.speed < max(SPEEDS), "the speeds may miss a harder one"
    last = max(optimality.HORIZONS)
    assert all(found[fast][last].gap < found[slow][last].gap for slow, fast in PAIRINGS.values())
    evidence.table(
        f"Run against run, for p = 2, L = 1, D = 2: the largest gap over {len(SPEEDS)} rotations",
        ["T", *map(str, found)],
        (
            [T, *(decimal_text(runs[T].gap, 2) for runs in found.values())]
            for T in optimality.HORIZONS
        ),
    )
    for who in PAIRINGS["both tuned"]:
        evidence.trace(found[who][32].run.trace, f"{who}: 32 subproblems on its hardest rotation")
    for plot in optimality.comparison_plots(2):
        evidence.plot(plot)
