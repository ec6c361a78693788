"""The damped method's rate, whose proof is in Coq alone, and its distance from the lower bound."""

import pytest
from flint import fmpq
from hypothesis import strategies as st

from instances.arithmetic.numerals import decimal_text
from instances.constructions.rotation import rotation
from paper_checks.campaigns import each_order, record
from perseus_verify import check, problems, run
from perseus_verify.duels.bounds import COMPARISONS, ratio
from perseus_verify.harness.cases import DIGITS
from perseus_verify.harness.drawn_runs import describe_failure, hunt
from perseus_verify.methods.damped import Damped

CLAIM = "damped-rate"
pytestmark = pytest.mark.claim(CLAIM)


def damped(problem, order, steps, L):
    return run(problem, order, steps, method=Damped(digits=DIGITS), lipschitz=L)


@each_order
def test_on_drawn_problems(evidence, order):
    def produce(drawn):
        problem, steps = drawn
        return damped(problem, order, steps, problem.known.lipschitz[order])

    # A trace of formulas needs a step, and a run that starts on a solution takes none.
    moving = problems(order, "monotone").filter(lambda problem: produce((problem, 1)).iterates)
    strategy, examples = st.tuples(moving, st.integers(1, 12)), max(8, evidence.examples // 3)
    found = hunt(strategy, produce, CLAIM, examples, (evidence.seed, CLAIM, order))
    if found.failure:
        pytest.fail(describe_failure(*found.failure, "counterexamples"), pytrace=False)
    assert not found.stopped
    record(evidence, order, [report.claims[CLAIM] for report in found.reports])


@each_order
def test_on_rotations_with_full_and_with_damped_steps(evidence, order):
    speeds = [fmpq(1, 4**i) for i in range(7)]
    runs = [damped(rotation(order, 1, speed), order, 12, 1) for speed in speeds]
    results = [check(made).claims[CLAIM] for made in runs]
    assert {result.verdict for result in results} == {"holds"}
    record(evidence, order, results)
    is_full = {step["theta"] == 1 for made in runs for step in made.trace.records}
    assert is_full == ({True} if order == 1 else {True, False})
    if order == 2:
        hardest, _ = max(zip(runs, results, strict=True), key=lambda pair: pair[1].tightness)
        evidence.trace(hardest.trace, "Twelve steps on the hardest of seven rotations, for p = 2")


def test_the_upper_bound_over_the_lower(evidence):
    orders, calls = (1, 2, 3), (100, 10**6)
    found = {(c, Q): [ratio(c, p, Q) for p in orders] for c in COMPARISONS for Q in calls}
    assert all(value > 1 for row in found.values() for value in row), "the theorems disagree"
    evidence.table(
        "The proved bound on the gap after Q calls, over that of `oracle-lower-bound`. D is the "
        "diameter. D_0 is D/2 from the centre of a ball, and D otherwise",
        ["X", "Q", *(f"p = {order}" for order in orders)],
        ([c, f"{Q:,}", *(decimal_text(r, 3, "up") for r in row)] for (c, Q), row in found.items()),
    )
