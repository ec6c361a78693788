"""Perseus is no faster than T^(−p): runs on the constant F that the proof in Coq uses."""

from fractions import Fraction
from math import factorial

import pytest
from flint import fmpq

from instances.arithmetic.numerals import fraction
from lemmas.certify.variant import load_variant
from paper_checks.campaigns import each_order, interval_problem
from perseus_verify import Method, check, run
from perseus_verify.experiments.optimality import perseus_floor

pytestmark = pytest.mark.claim("perseus-lower-bound")

L, D = fmpq(3), fmpq(2)
CHOICES = (
    {},
    {"step_size": "shortest", "solver": "inexact"},
    {"solver": "adversarial", "update": "extragradient"},
)


@each_order
@pytest.mark.parametrize("name", ["paper", "tuned"])
def test_every_iterate_and_the_average_keep_the_gap(evidence, name, order):
    variant = load_variant(name, order)
    for T in (1, 3, 12):
        longest_step = D / (2 * T if variant.is_paper else 4 * T)
        pull = variant.regularization * order - variant.inexactness
        force = fraction(pull * L * longest_step**order / factorial(order))
        problem = interval_problem(str(-force), 0, fraction(D), start=0)
        floor = fraction(perseus_floor(variant, L, D**2, T))
        for choices in CHOICES:
            method = Method(variant=name, digits=20, **choices)
            made = run(problem, order, T, method=method, lipschitz=L)
            report = check(made)
            assert (report.ok, report.legal, report.steps, report.assumed) == (True, True, T, [])
            # F is constant, so the gap of x is exactly |F|·(D − x).
            least = min(force * (fraction(D) - x) for [x] in (*made.iterates, made.x))
            verdict = "holds" if least >= floor else "violated"
            evidence.run(order, verdict, Fraction(floor) / least, report.fingerprint)
            assert verdict == "holds", f"the gap is {least} at T = {T}, with {choices}"
            if (name, order, T, choices) == ("paper", 2, 12, {}):
                evidence.trace(
                    made.trace, f"Twelve steps for p = 2 that leave the gap above {floor}"
                )
