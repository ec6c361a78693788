"""The lower bound's checkers can each say no."""

from dataclasses import replace

import pytest
import sympy
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from instances.arithmetic.numerals import rational
from instances.arithmetic.reals import ONE
from instances.constructions.hard import hard_instance
from instances.errors import InputError
from lemmas.certify.trace import Step, Trace
from lemmas.certify.variant import paper
from lemmas.claims.constants import T, p
from lemmas.lower_bound import bounds, check_instance, check_run
from lemmas.lower_bound.brackets import Bracket
from lemmas.lower_bound.gaps import gaps_at
from lemmas.lower_bound.structure import check_solution, least_lipschitz
from perseus_verify.experiments.hard_runs import run_method
from perseus_verify.methods.perseus import Method
from tests.lemmas.lower_bound.altered import altered


@pytest.mark.parametrize(
    ("template", "claim", "verdict"),
    [
        ("-({f})", "hard-monotone", "violated"),
        ("{f} - 1e-9*z2^2", "hard-monotone", "violated"),
        ("{f} + 1e-9*z2^2", "hard-monotone", "undecided"),
        ("{f} - 1e-9*z2^2", "restricted-value", "not-applicable"),
        ("7*({f})", "hard-smooth", "violated"),
        ("5*({f})", "hard-smooth", "undecided"),
        ("{f} + 1e-9*z4^4", "hard-smooth", "undecided"),
        ("{f} + z1*y2*y3", "hard-smooth", "undecided"),
        ("{f} + 1e-99*(z1 - 4)", "hard-solution", "violated"),
        ("{f} + 1e-99", "hard-solution", "violated"),
        ("{f} - 1e-99", "restricted-value", "violated"),
    ],
)
def test_an_altered_instance_is_not_certified(template, claim, verdict):
    assert check_instance(altered(template))[claim].verdict == verdict


def test_a_gap_below_the_bound_is_a_violation():
    hard = altered("({f})/100")
    findings = check_run(hard, run_method(hard).trace)
    assert findings.claims["lower-bound"].verdict == "violated"
    assert findings.claims["gap-floor"].verdict == "violated"
    assert findings.exit_status == 1


def test_a_bound_inside_the_bracket_is_undecided():
    bracket = Bracket(fmpq(1, 3), fmpq(1, 2))
    outcomes = [bracket.at_least(fmpq(n, 12)).decide() for n in (4, 5, 6, 7)]
    assert outcomes == [True, None, None, False]


@pytest.mark.parametrize(
    ("x", "weight", "status"),
    [
        (["0.02"] * 4 + [0, "0.21"] + ["0.01"] * 3 + [0], "1/3", 3),  # legal, and inexact
        ([4, 3, 2, 1, 0, 1, 1, 1, 1, 0], "1", 1),  # a leap to x*
        ([9, 0, 0, 0, 0, 0, 0, 0, 0, 0], "1", 1),  # outside X
    ],
)
def test_a_step_outside_the_class_does_not_accuse_the_theorem(x, weight, status):
    hard, step = hard_instance(2, 1), Step(tuple(map(rational, x)), rational(weight))
    findings = check_run(hard, Trace(hard.problem, paper(2), ONE, [step]))
    assert findings.claims["chain"].verdict == "not-applicable"
    assert findings.claims["lower-bound"].verdict == "not-applicable"
    assert findings.exit_status == status


def test_a_short_run_is_not_a_success_and_a_foreign_one_is_refused():
    hard = hard_instance(2, 2)
    trace = replace(run_method(hard).trace, output=None)
    for count in (0, 1):
        assert check_run(hard, replace(trace, steps=trace.steps[:count])).exit_status == 3
    with pytest.raises(InputError, match="at most 2 steps"):
        check_run(hard, replace(trace, steps=trace.steps * 2))
    with pytest.raises(InputError, match="not a run"):
        check_run(hard_instance(2, 2, 3), trace)


@settings(max_examples=40, database=None, deadline=None, derandomize=True)
@given(st.integers(2, 4), st.lists(st.integers(-30, 99), min_size=36, max_size=36))
def test_the_duality_gap_is_bracketed_tightly_anywhere(order, numbers):
    hard = hard_instance(order, 2)
    X, d = hard.problem.X, hard.dimension
    entries = [fmpq(n, 10 if i % (2 * d) < d else 80) for i, n in enumerate(numbers)]
    x, u = X.nearby(entries[: 2 * d]), X.nearby(entries[2 * d :])
    duality, weak = gaps_at(hard, x)
    assert 0 <= weak.low <= duality.low <= duality.high < duality.low + fmpq(1, 10**25)
    assert hard.f(x[:d], u[d:]) - hard.f(u[:d], x[d:]) <= duality.high


def test_the_solution_has_no_gap():
    hard = hard_instance(3, 2)
    assert gaps_at(hard, hard.solution) == ((0, 0), (0, 0))


@pytest.mark.parametrize(("order", "low", "high"), [(2, "0.147", "0.218"), (3, "0.076", "0.110")])
def test_the_least_lipschitz_constant(order, low, high):
    bracket = least_lipschitz(hard_instance(order, 2))
    assert rational(low) < bracket.low < bracket.high < rational(high)


def test_supports_grow_by_one_when_the_precision_shows_them():
    hard = hard_instance(2, 4)
    findings = check_run(hard, run_method(hard, Method(digits=150)).trace)
    assert findings.supports == [(1, 1), (3, 2), (4, 3), (5, 4)]


def test_growth_exponents():
    assert bounds.growth_exponent(p * (T**3 + T) ** (p / 2) / sympy.sqrt(T)) == (3 * p - 1) / 2
    with pytest.raises(TypeError):
        bounds.growth_exponent(2**T)


def test_tightness_is_taken_at_the_high_end_of_a_bracket():
    assert Bracket(fmpq(1, 3), fmpq(1, 2)).at_least(fmpq(1, 4)).tightness() == fmpq(1, 2)


def test_a_value_that_is_only_near_zero_is_not_a_solution():
    assert check_solution(altered("{f} + (sqrt(2)*sqrt(3) - sqrt(6))*z1")).verdict == "undecided"
    assert check_solution(hard_instance(2, 1, "1e-5000")).verdict == "holds"


def test_a_bound_in_L_needs_L_to_be_valid():
    hard = altered("7*({f})", horizon=2, rescaled=True)
    claims = check_run(hard, run_method(hard).trace).claims
    assert claims["hard-smooth"].verdict == "violated"
    assert claims["rescaled-lower-bound"].verdict == "not-applicable"


def test_a_gap_below_the_rescaled_bound_is_a_violation():
    hard = altered("({f})/100", horizon=2, rescaled=True)
    findings = check_run(hard, run_method(hard).trace)
    assert findings.claims["rescaled-lower-bound"].verdict == "violated"
    assert findings.exit_status == 1


@pytest.mark.parametrize(("order", "horizon"), [(2, 1), (2, 3), (3, 2)])
def test_rescaling_keeps_the_gaps_but_for_a_factor(order, horizon):
    plain, small = (hard_instance(order, horizon, rescaled=flag) for flag in (False, True))
    x, d, n = plain.problem.X.center(), plain.dimension, plain.live
    ours = gaps_at(small, (*(z / horizon for z in x[:d]), *x[d:]))
    for theirs, bracket in zip(gaps_at(plain, x), ours, strict=True):
        assert abs(theirs.low - bracket.low * horizon**order) < fmpq(1, 10**25)
    assert bounds.diameter_squared(small) == fmpq(n * (n + 1) * (2 * n + 1), 6 * horizon**2) + n
    assert {claim.verdict for claim in check_instance(small).values()} == {"holds"}


def test_the_rescaled_bound_is_the_gap_floor_at_one_step():
    hard = hard_instance(3, 1, "7/3", rescaled=True)
    assert bounds.stated_bound(hard) == bounds.gap_floor(hard) == fmpq(7, 3 * 48)
    assert bounds.rescaled_bound(3, ONE, fmpq(34), 2) == fmpq(1, 48 * 16)
