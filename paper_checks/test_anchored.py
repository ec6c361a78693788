"""The anchored method's claims."""

from fractions import Fraction
from functools import cache

import pytest
from flint import arb, fmpq

from instances.arithmetic.numerals import decimal_text, rational
from instances.arithmetic.reals import ball, precision
from instances.constructions.rotation import rotation
from lemmas.certify.anchored.bounds import Bounds, choose_anchor
from lemmas.certify.anchored.theory import COUNT, DESCENT, RATE, ROUND_RATE
from lemmas.certify.anchored.witnesses import witness, witness_path
from lemmas.certify.variant import tuned
from paper_checks.campaigns import PUBLISHED, record
from paper_checks.rates import fitted_slope
from perseus_verify import Anchored, check, load_problem, load_trace, run
from perseus_verify.harness.anchored_runs import hunt_anchored
from perseus_verify.harness.cases import DIGITS
from perseus_verify.harness.drawn_runs import describe_failure

CLAIMS = DESCENT, COUNT, RATE, ROUND_RATE
ORDERS = (2, 3, 4)
L = fmpq(1)
# For each order and T, the hardest speed that a scan of rotations found, over T^(−(3p−1)/2).
HARDEST_SPEEDS = {2: {64: 151, 128: 139, 256: 241, 512: 328}, 3: {64: 834, 128: 772, 256: 1436}}
each_order = pytest.mark.parametrize("order", ORDERS)
each_claim = pytest.mark.parametrize(
    "claim", [pytest.param(claim, marks=pytest.mark.claim(claim)) for claim in CLAIMS]
)


@each_claim
def test_proof_for_all_orders(evidence, claim):
    evidence.prove()


@each_claim
@each_order
def test_on_drawn_problems(evidence, claim, order):
    found = hunt_anchored(claim, order, max(8, evidence.examples // 3), evidence.seed)
    if found.failure:
        pytest.fail(describe_failure(*found.failure, "counterexamples"), pytrace=False)
    assert not found.stopped
    # A run that is cut off in its first round has no descent and no output yet.
    results = [report.claims[claim] for report in found.reports]
    record(evidence, order, [result for result in results if result.inequality != "not-applicable"])


@cache
def published_report(name, order):
    return check(run(load_problem(name), order, 8, method=Anchored(digits=DIGITS)))


@each_claim
@each_order
def test_on_published_problems(evidence, claim, order):
    reports = {name: published_report(name, order) for name in PUBLISHED}
    for name, report in reports.items():
        # Two of these are not monotone, and one has no proof that it is.
        monotone = name not in ("forsaken", "josephy", "nash_cournot5")
        assert report.legal, name
        assert not report.failures, name
        assert report.ok or not monotone, f"{name}: {report.claims[claim].reason}"
    record(evidence, order, [report.claims[claim] for report in reports.values()])


@pytest.mark.parametrize(
    ("claim", "least"),
    [
        pytest.param(claim, Fraction(least), marks=pytest.mark.claim(claim))
        for claim, least in ((DESCENT, "0.99"), (COUNT, "0.4"), (ROUND_RATE, "0.8"))
    ],
)
def test_on_the_tightest_known_runs(evidence, claim, least):
    results = {order: witness(claim, order) for order in ORDERS}
    for order, result in results.items():
        record(evidence, order, [result])
    assert max(result.tightness for result in results.values()) >= least
    evidence.trace(load_trace(witness_path(claim, 2)), "The tightest run on record for p = 2")


@pytest.mark.claim(RATE)
def test_the_constants_of_the_defaults(evidence):
    def row(order):
        bounds = Bounds.of(tuned(order), L, fmpq(1), choose_anchor(order, L, fmpq(1)))
        numbers = bounds.hard_cost, bounds.rate_constant, bounds.start
        assert all(number > 0 for number in numbers)
        return [order, -bounds.gamma, *(decimal_text(number, 3, "up") for number in numbers)]

    with precision(128):
        headers = ["p", "exponent", "C", "K", "T_0"]
        evidence.table("The constants for the default parameters", headers, map(row, ORDERS))


@pytest.mark.claim(RATE)
def test_on_a_run_that_outlasts_T_0(evidence):
    made = run(rotation(5, 128, fmpq(139)), 2, 128, method=Anchored(digits=12), lipschitz=L)
    result = check(made).claims[RATE]
    assert result.tightness > 0, "before T_0 the claim says nothing"
    record(evidence, 2, [result])
    evidence.trace(made.trace, "128 subproblems on a rotation, for p = 2")


def on_the_hardest_rotation(order, steps):
    problem = rotation(3 * order - 1, steps, fmpq(HARDEST_SPEEDS[order][steps]))
    report = check(run(problem, order, steps, method=Anchored(digits=20), lipschitz=L))
    z = tuple(map(rational, report.x))
    with precision(128):
        return report, problem.X.residue(problem.F.value(z), z)


@pytest.mark.slow
@pytest.mark.claim(RATE)
@pytest.mark.parametrize("order", HARDEST_SPEEDS)
def test_the_exponent_is_attained(evidence, order):
    runs = {T: on_the_hardest_rotation(order, T) for T in HARDEST_SPEEDS[order]}
    record(evidence, order, [report.claims[RATE] for report, _ in runs.values()])
    with precision(128):
        errors = [ball(residue).log() for _, residue in runs.values()]
        slope, exponent = fitted_slope([arb(T).log() for T in runs], errors), fmpq(1 - 3 * order, 2)
        assert abs(slope - exponent) < fmpq(15, 100), f"the slope is {slope}"
    evidence.exact(
        f"For p = {order}, the residue on the hardest rotation found has the slope "
        f"{decimal_text(slope, 3)} over T = {min(runs)} to {max(runs)}; the proved exponent is "
        f"{exponent}."
    )
