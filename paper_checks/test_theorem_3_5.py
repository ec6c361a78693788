"""Theorem 3.5: the superlinear local rate, and the higher order of accurate subproblems."""

from dataclasses import replace
from math import factorial

import pytest
from flint import fmpq

from instances.arithmetic.numerals import decimal_text
from instances.arithmetic.reals import HALF, ZERO, ball, power, precision
from lemmas.certify.perseus.replay import replay
from lemmas.certify.variant import held_to, proved_constants
from lemmas.certify.verdict import Tally
from lemmas.claims.constants import (
    LOCAL_ORDER_RESIDUE,
    LOCAL_RADIUS,
    PAPER_LOCAL_ORDER,
    evaluate,
    p,
)
from lemmas.claims.perseus import ACCURATE, LOCAL_ORDER
from paper_checks.campaigns import (
    check_drawn_problems,
    check_published_problems,
    check_witnesses,
    drawn,
    each_order,
    interval_problem,
    record,
)
from paper_checks.rates import distance_plot, fitted_slope, is_near, restart_distances
from perseus_verify import Method, check, run
from perseus_verify.harness.cases import cases


@pytest.mark.claim("local-rate")
def test_proof_for_all_orders(evidence):
    evidence.prove()


@pytest.mark.claim("local-rate")
@each_order
def test_on_drawn_problems(evidence, order):
    check_drawn_problems(evidence, order)


@pytest.mark.claim("local-rate")
@each_order
def test_on_published_problems(evidence, order):
    check_published_problems(evidence, order)


@pytest.mark.claim("local-rate")
def test_on_the_tightest_known_runs(evidence):
    check_witnesses(evidence)


def _restarted(order, steps, start="1/1000"):
    """F(x) = x + x^p/p!, whose Taylor model of order p − 1 errs as much as L = 1 allows."""
    formula = f"x + x^{order}/{factorial(order)}"
    problem = interval_problem(formula, "-1/2", 1, start, solution=[0])
    return run(problem, order, steps, restart="local", method=Method(digits=1500))


def _local_radius(trace, constants_of):
    """½ (local·κ)^(−1/(p−1)), for p ≥ 2."""
    factor = evaluate(constants_of(trace.variant).local) * trace.lipschitz / trace.restart.mu
    return ball(evaluate(LOCAL_RADIUS) * power(factor, fmpq(-1, trace.order - 1)))


STEPS = {2: 8, 3: 5}


@pytest.mark.claim("local-rate")
def test_the_rate_is_superlinear_down_to_1e_minus_200(evidence):
    distances = {}
    for order, steps in STEPS.items():
        made = _restarted(order, steps)
        record(evidence, order, [check(made).claims["local-rate"]])
        with precision(128):
            found = distances[f"p = {order}"] = restart_distances(made.trace, [ZERO])
            radius = _local_radius(made.trace, held_to)
            assert found[0] < radius
            assert 0 < found[-1] < fmpq(1, 10**200)
        evidence.exact(
            f"For p = {order} and F(x) = x + x^p/p!, {steps} restarts from within the radius "
            f"{decimal_text(radius, 3)} bring the distance to {decimal_text(found[-1], 2)}."
        )
    evidence.plot(distance_plot("Superlinear convergence, with a restart at each step", distances))


@pytest.mark.claim("local-rate")
@pytest.mark.parametrize("order", STEPS)
@pytest.mark.parametrize("constants_of", [held_to, proved_constants], ids=["printed", "sharper"])
def test_the_envelope_holds_from_the_edge_of_the_radius(evidence, order, constants_of):
    """After n restarts the distance is at most 2·radius·(½)^(((p+1)/2)^n)."""
    settings = _restarted(order, 1).trace
    with precision(128):
        radius = _local_radius(settings, constants_of)
        start = decimal_text(radius * fmpq(999, 1000), 4, "down")
    made = _restarted(order, 4, start)
    record(evidence, order, [check(made).claims["local-rate"]])
    with precision(128):
        distances = restart_distances(made.trace, [ZERO])
        assert len(distances) == 5
        for n, distance in enumerate(distances):
            assert distance < 2 * radius * ball(HALF) ** fmpq(order + 1, 2) ** n
    which = "printed" if constants_of is held_to else "sharper"
    evidence.exact(
        f"For p = {order} and F(x) = x + x^p/p!, four restarts from {start}, at the edge of the "
        f"{which} constant's radius, stay within the theorem's envelope."
    )


@pytest.mark.claim("local-order")
def test_proof_of_the_local_order(evidence):
    evidence.prove()


@pytest.mark.claim("local-order")
@pytest.mark.parametrize("order", STEPS)
def test_the_measured_order_is_p(evidence, order):
    trace = _restarted(order, STEPS[order]).trace
    with precision(128):
        logs = [distance.log() for distance in restart_distances(trace, [ZERO])]
        slope = fitted_slope(logs[:-1], logs[1:])
        assert is_near(slope, order)
    evidence.exact(
        f"For p = {order} and F(x) = x + x^p/p!, the fitted order is {decimal_text(slope, 4)}."
    )
    if order == 2:
        evidence.trace(trace, "The run whose order is fitted, for p = 2")


@pytest.mark.claim("local-order")
@each_order
def test_the_local_order_on_drawn_problems(evidence, order):
    results = []

    @drawn(evidence, cases("local-rate", order), share=3)
    def first_step(case):
        made = replace(case, steps=1).run(Method(digits=200))
        report, known, tally = check(made), case.problem.known, Tally()
        assert not report.failures
        missing = None if report.claims["local-rate"].verdict == "holds" else "no certified step"
        with precision(4 * made.trace.precisions()[0][0]):
            factors = {"K_accuracy": LOCAL_ORDER_RESIDUE, "K_order": PAPER_LOCAL_ORDER}
            given = {name: evaluate(factor.subs(p, order)) for name, factor in factors.items()}
            for k in replay(made.trace, True, given | {"star": known.solution, "mu": known.mu}):
                missing = missing or (
                    None if k.decide(ACCURATE) else "the subproblem is too inexact"
                )
                tally.add(k.number, *k.sides(LOCAL_ORDER))
            results.append(tally.result("local-order", missing))

    first_step()
    record(evidence, order, results)
