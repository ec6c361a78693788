"""The hard instance with z divided by T: a bound in L and D alone, with the anchored rate."""

from itertools import pairwise

import pytest
import sympy
from flint import fmpq

from instances.arithmetic.numerals import decimal_text
from instances.arithmetic.reals import ONE, ZERO, add, dot, midpoints, precision, scale, subtract
from instances.constructions.hard import hard_instance
from instances.reading.problems import load_problem
from instances.sets.base import texts
from lemmas.certify.anchored.bounds import proved_residue
from lemmas.certify.anchored.trace import Anchor, AnchoredTrace, RoundEnd
from lemmas.certify.methods import certify
from lemmas.certify.variant import paper
from lemmas.claims import anchored_constants
from lemmas.claims.constants import RESCALED_LOWER_BOUND, T, p
from lemmas.lower_bound import bounds, check_instance
from lemmas.lower_bound.chain import queries_of
from paper_checks.hard_runs import METHODS, hard_run
from perseus_verify.experiments.hard_runs import gap_plot

pytestmark = pytest.mark.claim("rescaled-lower-bound")


def test_the_bound_for_every_order_and_horizon(evidence):
    evidence.prove()


def test_the_rescaled_instance_keeps_its_properties(evidence):
    orders, horizons, losses = (2, 3, 4), (1, 2, 3), {}
    for order in orders:
        for horizon in horizons:
            hard = hard_instance(order, horizon, "7/3", rescaled=True)
            assert {claim.verdict for claim in check_instance(hard).values()} == {"holds"}
            losses[horizon] = bounds.diameter_squared(hard) / horizon
    assert max(losses.values()) == 34
    evidence.exact(
        f"For p in {orders} and T in {horizons}, the rescaled instance is monotone, L-smooth and "
        "solved by x*, and has the chain property."
    )
    evidence.table("The 34 in the bound is attained", ["T", "D²/T"], losses.items())


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("order", "horizon", "digits"), [(2, 1, 50), (2, 6, 200), (3, 4, 100)])
def test_both_methods_stay_above_it(order, horizon, digits, method, evidence):
    trace, findings = hard_run(order, horizon, digits, True, method)
    assert findings.exit_status == 0
    claim = findings.claims["rescaled-lower-bound"]
    evidence.run(order, claim.verdict, claim.tightness, run=trace.fingerprint)
    if horizon > 1:
        with precision(64):
            bound = decimal_text(bounds.stated_bound(findings.hard), 4, "up")
        least = min(gaps.weak.low for gaps in findings.gaps.values())
        evidence.exact(
            f"For p = {order}, T = {horizon} and L = 1, {method} keeps to the wider class, with "
            f"subproblem residues of at most {decimal_text(findings.residue, 2, 'up')}. Each gap "
            f"is at least {decimal_text(least, 4, 'down')}, and the bound is at most {bound}."
        )
    if (order, method) == (2, "the anchored method") and horizon > 1:
        evidence.plot(gap_plot(findings))
        evidence.trace(trace, f"The anchored method on the rescaled instance, for T = {horizon}")


def test_the_long_rounds_are_long():
    trace, _ = hard_run(2, 6, 200, True, "the anchored method with long rounds")
    first, *later = map(len, trace.rounds())
    assert first > 1
    assert later


def test_the_anchored_bound_over_this_one_does_not_grow(evidence):
    rate, start, excess = sympy.symbols("K T_0 excess", positive=True)
    above = rate * excess**-anchored_constants.GAMMA
    ratio = above / bounds.RESCALED_BOUND.subs(T, start + excess)
    slope = sympy.factor(sympy.expand_log(sympy.log(ratio)).diff(excess))
    assert sympy.factor(slope.subs(p, p + 1)).expand(numer=True).is_negative
    assert bounds.growth_exponent(bounds.RESCALED_BOUND) == -anchored_constants.GAMMA.expand()
    assert not RESCALED_LOWER_BOUND.has(T)
    assert not any(
        constant.has(T) for constant in (anchored_constants.RATE, anchored_constants.START)
    )
    evidence.exact(
        "The anchored method's bound K·L·D^(p+1)·(T − T_0)^(−(3p−1)/2), over this one, is a "
        "constant times (T/(T − T_0))^((3p−1)/2). With p symbolic, that falls as T grows beyond "
        "T_0. So both have the best exponent for the class."
    )


def test_the_two_ratios_in_numbers(evidence):
    horizons, columns = [10**power for power in range(3, 7)], []
    for order in (2, 3):
        variant = hard_run(order, 1, 50, True, "the anchored method")[0].variant
        with precision(128):
            floors = [bounds.rescaled_bound(order, ONE, ONE, horizon) for horizon in horizons]
            pairs = list(zip(horizons, floors, strict=True))
            anchored = [proved_residue(variant, ONE, ONE, n) / floor for n, floor in pairs]
            perseus = [bounds.perseus_bound(order, ONE, ONE, n) / floor for n, floor in pairs]
            assert all(1 < later < earlier for earlier, later in pairwise(anchored))
            assert all(later > 9 * earlier for earlier, later in pairwise(perseus))
        columns += [[decimal_text(ratio, 4) for ratio in ratios] for ratios in (anchored, perseus)]
    evidence.table(
        "Each proved upper bound over the lower bound. L and D cancel.",
        (
            "T",
            *(f"{name}, p = {order}" for order in (2, 3) for name in ("anchored", "Theorem 3.1")),
        ),
        zip(horizons, *columns, strict=True),
    )


def _cross(a, b):
    return [a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3)]


def test_exact_anchored_steps_are_outside_assumption_3_10(evidence):
    # F is a constant g. Round 1 slides along the face x3 = 0, and round 2 ends on a second face.
    g, L = (fmpq(-3), fmpq(-4), fmpq(-1)), fmpq(3, 25)
    anchor, slide = Anchor(fmpq(1, 2), fmpq(3, 5)), (fmpq(3), fmpq(4), ZERO)
    x1, y, u = (midpoints(scale(fmpq(share, 42), slide)) for share in (14, 4, 19))
    h, length, alpha = (fmpq(1, 20), fmpq(2, 5), fmpq(-1, 5)), fmpq(9, 20), fmpq(5, 4)
    x2 = midpoints(add(u, h))
    w = scale(-ONE, add(scale(1 / alpha, subtract(x2, y)), scale(5 * L * length, h)))
    normal = midpoints(subtract(w, g))
    faces = {"A": [normal], "b": [dot(normal, x2)], "lower": -10, "upper": [10, 10, 0]}
    problem = load_problem(
        {
            "variables": ["x1", "x2", "x3"],
            "operator": g,
            "start": [0, 0, 0],
            "set": {"kind": "polytope", **faces},
        }
    )
    steps = RoundEnd(x1, None, w=midpoints(scale(-ONE, slide))), RoundEnd(x2, None, w=midpoints(w))
    trace = AnchoredTrace(problem, paper(2), L, steps, anchor=anchor)
    assert certify(trace).legal
    assert [query.residue for query in queries_of(trace)] == [0, 0]
    # Φ(h) = a_0·g + γ‖h‖h whatever s is, and a move along this edge cancels a_0.
    edge = scale(fmpq(1, 50), _cross(g, normal))
    assert dot(g, edge) == 0
    assert all(problem.X.contains(midpoints(add(x2, scale(sign, edge)))) for sign in (ONE, -ONE))
    assert dot(subtract(x2, x1), edge) != 0
    evidence.exact(
        "Like Algorithm 1, the anchored method is outside Assumption 3.10 as printed, even with "
        "exact subproblems. For a constant F on a polytope, it takes the legal and exact steps "
        f"x_1 = ({', '.join(texts(x1))}) and x_2 = ({', '.join(texts(x2))}). X holds a segment "
        "around x_2 that is orthogonal to F and not to x_2 − x_1, so no a, γ and s give that step."
    )
