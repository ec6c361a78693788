"""Lemma 4.1: the Lyapunov descent, and the Taylor remainder that its proof uses."""

from fractions import Fraction

import pytest

from instances.arithmetic.numerals import rational
from lemmas.certify.perseus.proof_lines import check_lines
from paper_checks.campaigns import (
    check_drawn_problems,
    check_published_problems,
    check_witnesses,
    each_order,
    interval_problem,
    record,
)
from perseus_verify import Method, check, run
from perseus_verify.checking import examine
from perseus_verify.plots.run_plots import sides_plot


@pytest.mark.claim("taylor-remainder")
@each_order
def test_remainder_on_drawn_problems(evidence, order):
    check_drawn_problems(evidence, order)


@pytest.mark.claim("taylor-remainder")
@each_order
def test_remainder_on_published_problems(evidence, order):
    check_published_problems(evidence, order)


@pytest.mark.claim("taylor-remainder")
def test_remainder_on_the_tightest_known_runs(evidence):
    check_witnesses(evidence, at_least=Fraction(99, 100))


@pytest.mark.claim("descent")
def test_descent_proof_for_all_orders(evidence):
    evidence.prove()


@pytest.mark.claim("descent")
@each_order
def test_descent_on_drawn_problems(evidence, order):
    check_drawn_problems(evidence, order)


@pytest.mark.claim("descent")
@each_order
def test_descent_on_published_problems(evidence, order):
    check_published_problems(evidence, order)


@pytest.mark.claim("descent")
def test_descent_on_the_tightest_known_runs(evidence):
    check_witnesses(evidence, at_least=Fraction(55, 100))


@pytest.mark.claim("descent")
@each_order
def test_each_line_of_the_proof_on_a_run(evidence, order):
    # The data are rational, so the lines that are equalities here are decided too.
    made = run("cubic_game", order, 8, method=Method(solver="adversarial", digits=20))
    lines = check_lines(made.trace)
    assert [
        f"{line.line}: {line.verdict} at step {line.step}"
        for line in lines
        if line.verdict != "holds"
    ] == []
    loosest = max(lines, key=lambda line: rational(line.slack))
    evidence.exact(
        f"For p = {order}, all {len(lines)} inequalities inside the proof hold along a run "
        f"on the cubic game. The most is lost in “{loosest.line}”: {loosest.slack}·Σr²."
    )


@pytest.mark.claim("descent")
def test_a_legal_step_caps_the_constant_at_seven_thirty_seconds(evidence):
    problem = interval_problem("x - 4", 0, 1, start=0)
    made = run(problem, 1, 1, lipschitz=1, method=Method(solver=lambda subproblem: [1]))
    result = check(made).claims["descent"]
    record(evidence, 1, [result])
    best_possible = Fraction(1, 8) / result.tightness
    assert best_possible == Fraction(7, 32)
    evidence.exact(
        f"For p = 1, F(x) = x − 4 on [0, 1] and x_0 = 0, the step x_1 = 1 is legal. It shows that "
        f"no constant above {best_possible} holds."
    )


@pytest.mark.claim("descent")
def test_the_descent_along_one_run(evidence):
    _, report = examine(run("cubic_game", 2, 25), curves=True)
    record(evidence, 2, [report.claims["descent"]])
    evidence.plot(sides_plot(report, "descent", "Cubic game, p = 2"))
