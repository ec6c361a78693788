"""Algorithm 2: its printed T_inner has a factor D^(p−1) that the proof of Theorem 3.2 lacks."""

from fractions import Fraction

import pytest
import sympy

from instances.arithmetic.numerals import decimal_text, rational
from instances.bounds.lipschitz import certified_lipschitz, default_lipschitz
from lemmas.certify.restart import printed_length
from paper_checks.campaigns import (
    interval_problem,
    record,
)
from perseus_verify import Method, check, run

pytestmark = pytest.mark.claim("restart-length")


def _one_restart(half_width, lipschitz, length):
    problem = interval_problem("x*abs(x)", -half_width, half_width, half_width, solution=[0])
    made = run(
        problem,
        2,
        restart="uniform",
        restarts=1,
        restart_length=length,
        mu="1/2",
        lipschitz=lipschitz,
    )
    return made.trace, check(made)


def test_the_counterexamples_meet_the_premises_everywhere(evidence):
    assert certified_lipschitz(interval_problem("x*abs(x)", -1, 1, start=1), 2) <= 4
    s, t = sympy.symbols("s t", nonnegative=True)
    # F is odd, so x ≥ y ≥ 0 and x ≥ 0 ≥ y with |x| ≥ |y| are all the cases.
    for x, y in ((s + t, s), (s + t, -s)):
        slack = (x * abs(x) - y * abs(y)) * (x - y) - (x - y) ** 3 / 2
        assert min(sympy.Poly(slack, s, t).coeffs()) > 0
    evidence.exact("On [−1, 1], F(x) = x|x| has L ≤ 4 and is uniformly monotone with μ = 1/2.")


@pytest.mark.parametrize(
    ("diameter", "lipschitz", "expected"), [("1e-3", 4, "0.5531"), ("1e-5", 200, "0.9109")]
)
def test_the_printed_length_does_not_halve(evidence, diameter, lipschitz, expected):
    half_width = Fraction(diameter) / 2
    trace, report = _one_restart(half_width, lipschitz, "printed")
    result = report.claims["restart-length"]
    assert report.legal
    assert result.verdict == "violated"
    factor = decimal_text(rational(result.tightness / 2), 4)
    assert factor == expected
    longer, repaired = _one_restart(half_width, lipschitz, "proof")
    assert repaired.claims["restart-contraction"].verdict == "holds"
    printed, needed = trace.restart.length, longer.restart.length
    evidence.trace(trace, f"The printed restart, on an interval of length {diameter}")
    evidence.counterexample(
        f"Take p = 2, F(x) = x|x| on an interval of length {diameter} around 0, x_0 at its end, "
        f"μ = 1/2 and L = {lipschitz}. The printed T_inner is {printed}, and a restart multiplies "
        f"‖x − x*‖³ by {factor}, not by 1/2 or less. With the proof's T_inner, {needed}, it halves."
    )


def test_the_printed_length_is_right_for_strongly_monotone_operators(evidence):
    evidence.prove()
    for order in (1, 2, 3, 4):
        for half_width in (Fraction(1, 10), Fraction(1)):
            problem = interval_problem("x + x^5", -half_width, half_width, half_width, solution=[0])
            # A strong modulus of 1 is a uniform one of 1/D^(p−1), and the two lengths then agree.
            printed = printed_length(problem.X, order, default_lipschitz(problem, order))
            mu, method = (2 * half_width) ** (1 - order), Method(digits=20)
            made = run(problem, order, restart="uniform", restarts=1, mu=mu, method=method)
            assert made.trace.restart.length == printed
            record(evidence, order, [check(made).claims["restart-contraction"]])
    evidence.repair(
        "For uniformly monotone F, leave D^(p−1) out, as the proof of Theorem 3.2 does. The "
        "printed formula is the right one if μ is a modulus of strong monotonicity."
    )
