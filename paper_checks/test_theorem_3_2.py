"""Theorem 3.2: the linear rate with restarts, with the T_inner of its proof."""

from fractions import Fraction

import pytest
from flint import arb

from instances.arithmetic.numerals import decimal_text
from instances.arithmetic.reals import ZERO, precision
from paper_checks.campaigns import (
    check_drawn_problems,
    check_published_problems,
    check_witnesses,
    each_order,
    interval_problem,
    record,
)
from paper_checks.rates import (
    distance_plot,
    fitted_slope,
    is_near,
    restart_distances,
)
from perseus_verify import Method, check, run


@pytest.mark.claim("restart-contraction")
def test_proof_for_all_orders(evidence):
    evidence.prove()


@pytest.mark.claim("restart-contraction")
@each_order
def test_on_drawn_problems(evidence, order):
    check_drawn_problems(evidence, order)


@pytest.mark.claim("restart-contraction")
@each_order
def test_on_published_problems(evidence, order):
    check_published_problems(evidence, order)


@pytest.mark.claim("restart-contraction")
def test_on_the_tightest_known_runs(evidence):
    check_witnesses(evidence)


@pytest.mark.claim("restart-contraction")
def test_the_rate_is_linear(evidence):
    distances = {}
    for order in (1, 2, 3):
        problem = interval_problem(f"x*abs(x)^{order - 1}", -1, 1, start=1, solution=[0])
        mu, method = Fraction(2) ** (1 - order), Method(step_size="shortest", digits=20)
        made = run(problem, order, restart="uniform", restarts=6, mu=mu, method=method)
        record(evidence, order, [check(made).claims["restart-contraction"]])
        with precision(128):
            found = distances[f"p = {order}"] = restart_distances(made.trace, [ZERO])
            logs = [distance.log() for distance in found]
            # A linear rate has order 1: log distance against the one before has slope 1.
            assert is_near(fitted_slope(logs[:-1], logs[1:]), 1)
            factor = fitted_slope(list(map(arb, range(len(logs)))), logs).exp()
        evidence.exact(
            f"For p = {order} and F(x) = x|x|^(p−1), each restart of {made.trace.restart.length} "
            f"steps multiplies the distance to x* by about {decimal_text(factor, 2)}."
        )
    evidence.plot(distance_plot("Linear convergence with restarts", distances))
