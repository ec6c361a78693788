"""Section 3.1: what is said there about the regularised model F_v."""

from itertools import combinations, product

import pytest
import sympy
from flint import fmpq

from instances.arithmetic.numerals import decimal_text, rational
from instances.arithmetic.reals import ZERO, precision
from lemmas.certify.perseus.move import parameters
from lemmas.certify.variant import paper
from lemmas.claims import constants
from lemmas.claims.constants import PAPER_REGULARIZATION, symbolic
from lemmas.claims.perseus import SUBPROBLEM
from lemmas.claims.sections import LANGUAGE, MODEL_CURVATURE, MODEL_MONOTONE
from lemmas.claims.stated import Frame
from lemmas.terms.evaluation import Evaluation, Setting
from paper_checks.campaigns import (
    ORDERS,
    drawn,
    interval_problem,
)
from perseus_verify import problems


def _points(problem, order, L, v, *points):
    """A frame at the first of these points, which all have the centre v."""
    modulus = constants.MODEL_CURVATURE.subs(
        {constants.p: order, constants.M: PAPER_REGULARIZATION}
    )
    known = parameters(paper(order)) | {"K_curvature": constants.evaluate(modulus)}
    recorded = {"x": lambda k: points[k - 1], "v": lambda k: v, "Lk": lambda k: L}
    return Frame(LANGUAGE, Evaluation(Setting(problem, order, True), known, recorded, 2), 1)


def _on_a_line(formula, *points):
    """Points with the centre 0, for p = 2 and L = 1."""
    problem = interval_problem(formula, -3, 3, start=0)
    return _points(problem, 2, fmpq(1), (ZERO,), *((rational(x),) for x in points))


def _rise(*points):
    """⟨F_v(x) − F_v(y), x − y⟩ for F = 0."""
    return _on_a_line("0", *points).sides(MODEL_MONOTONE)[0].large


def _check_drawn_pairs(evidence, order, statement):
    verdicts = []

    @drawn(evidence, problems(order, "monotone"), share=2)
    def check_pairs(problem):
        points = {problem.start, problem.known.solution, problem.X.center()}
        L = problem.known.lipschitz[order]
        with precision(256):
            for v, pair in product(points, combinations(points, 2)):
                verdicts.append(_points(problem, order, L, v, *pair).decide(statement))

    check_pairs()
    assert set(verdicts) == {True}
    return len(verdicts)


@pytest.mark.claim("model-monotone")
def test_the_model_is_monotone(evidence):
    evidence.prove()
    pairs = sum(_check_drawn_pairs(evidence, order, MODEL_MONOTONE) for order in ORDERS)
    evidence.exact(f"It holds at {pairs} pairs of points on drawn problems, for p = 1 to 4.")


@pytest.mark.claim("model-curvature")
def test_the_printed_jacobian_bound_fails_far_from_v(evidence):
    near, far = fmpq(2), fmpq(21, 10)
    slope = _rise(near, far) / (far - near) ** 2
    # The printed bound grows with h, so its value at the near end bounds it on the whole segment.
    printed = 4 * (near + near**2)
    assert slope < printed
    evidence.counterexample(
        f"For p = 2, L = 1 and F = 0 on a line, the model's mean slope from h = 2 to h = 2.1 is "
        f"{decimal_text(slope)}. The printed bound 4(|h| + h²) is at least {printed} there."
    )


@pytest.mark.claim("model-curvature")
def test_the_printed_reference_function_fails_near_v(evidence):
    rise, printed = _rise(0, "1/2"), 4 * fmpq(1, 2) ** 2
    assert rise < printed
    evidence.counterexample(
        f"For the same F at h = 1/2, ⟨F_v(v + h) − F_v(v), h⟩ = {rise}. Being 4L-strongly monotone "
        f"relative to ‖h‖²/2 would need {printed}."
    )


@pytest.mark.claim("model-curvature")
def test_the_repaired_curvature(evidence):
    evidence.prove()
    pairs = sum(_check_drawn_pairs(evidence, order, MODEL_CURVATURE) for order in ORDERS)
    evidence.repair(
        "The Jacobian's rank-one term has ‖h‖^(p−3). The model is 4pL-strongly monotone relative "
        f"to ‖h‖^(p+1)/(p+1)!, which also holds at {pairs} pairs of points on drawn problems."
    )


@pytest.mark.claim("model-minimizer")
def test_a_solution_of_the_subproblem_need_not_minimise(evidence):
    h, g, H = sympy.symbols("h g H", real=True)
    cubic = g * h + H * h**2 / 2 + PAPER_REGULARIZATION * sympy.Abs(h) ** 3 / 3
    for x in ("3/20", "-1/5", 1):
        move = _on_a_line("3/80 - x", x)
        at = {g: sympy.Rational(3, 80), H: -1, h: sympy.Rational(x)}
        assert symbolic(move["model"][0]) == cubic.diff(h).subs(at)
    root = _on_a_line("3/80 - x", "3/20")
    assert root.sides(SUBPROBLEM)[0].small == 0
    at_root, lower = (cubic.subs(at | {h: sympy.Rational(x)}) for x in ("3/20", "-1/5"))
    assert lower < at_root
    evidence.counterexample(
        f"For f(x) = 3x/80 − x²/2, v = 0 and L = 1, h = 3/20 solves the subproblem exactly. The "
        f"cubic model is {at_root} there, and {lower} at h = −1/5."
    )
    evidence.repair(
        "F_v is the gradient of the cubic model, with 5L/3 for the printed L/3 (checked on this "
        "example). So a global minimiser is enough, and any stationary point will do. No result "
        "of the paper uses the converse."
    )
