"""The restarts of the anchored method. Their proofs are in Coq alone."""

from functools import cache

import pytest
from hypothesis import strategies as st

from lemmas.certify.anchored.theory import RESTART, RESTART_COUNT
from paper_checks.campaigns import STRONGLY_MONOTONE, interval_problem, published, record
from perseus_verify import Anchored, check, problems, run
from perseus_verify.harness.cases import DIGITS
from perseus_verify.harness.drawn_runs import describe_failure, hunt

each_order = pytest.mark.parametrize("order", [2, 3, 4])
each_claim = pytest.mark.parametrize(
    "claim", [pytest.param(c, marks=pytest.mark.claim(c)) for c in (RESTART, RESTART_COUNT)]
)


def restarted(problem, order, restarts, L, **options):
    method = Anchored(digits=DIGITS, **options)
    return run(problem, order, method=method, restart="uniform", restarts=restarts, lipschitz=L)


@cache
def drawn_runs(order, examples, seed):
    def produce(drawn):
        problem, scale, solver = drawn
        return restarted(
            problem, order, 2, problem.known.lipschitz[order], scale=scale, solver=solver
        )

    choices = st.sampled_from(("1/2", "4")), st.sampled_from(("exact", "adversarial"))
    strategy = st.tuples(problems(order, "uniformly-monotone", max_dimension=3), *choices)
    return hunt(strategy, produce, RESTART, examples, (seed, RESTART, order))


@each_claim
@each_order
def test_on_drawn_problems(evidence, claim, order):
    found = drawn_runs(order, max(6, evidence.examples // 5), evidence.seed)
    if found.failure:
        pytest.fail(describe_failure(*found.failure, "counterexamples"), pytrace=False)
    assert not found.stopped
    # A run may land on the solution before its first restart is over.
    results = [report.claims[claim] for report in found.reports]
    record(evidence, order, [result for result in results if result.inequality != "not-applicable"])


@cache
def published_report(name):
    problem, L = published(name, 2)
    return check(restarted(problem, 2, 2, L))


@each_claim
def test_on_published_problems(evidence, claim):
    reports = [published_report(name) for name in STRONGLY_MONOTONE]
    assert all(report.ok for report in reports)
    record(evidence, 2, [report.claims[claim] for report in reports])


@each_claim
def test_where_the_modulus_is_attained_and_the_radius_is_the_distance(evidence, claim):
    """For F = x² on [0, 1], μ = 1 is the best modulus, and x* = 0 is a diameter from the start."""
    problem = interval_problem("x^2", 0, 1, 1, solution=[0], mu=1, mu_order=2)
    made = restarted(problem, 2, 4, 50)
    record(evidence, 2, [check(made).claims[claim]])
    evidence.trace(made.trace, "Four restarts on F(x) = x², for p = 2")
