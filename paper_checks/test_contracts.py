"""Beyond the paper: its theorems for any method that meets a contract."""

from dataclasses import replace
from itertools import islice

import pytest
from flint import fmpq
from hypothesis import strategies as st

from instances.arithmetic.numerals import decimal_text, rational
from instances.arithmetic.reals import ONE, ZERO, precision
from lemmas.certify.contract import UPDATES, Contract
from lemmas.certify.restart import Restart, proof_length
from lemmas.certify.trace import Step, Trace, average
from lemmas.certify.variant import contract_constants, one_step_gains, paper
from paper_checks.campaigns import drawn, each_order, interval_problem, record
from perseus_verify import check, load_problem
from perseus_verify.experiments.relatives import RELATIVES
from perseus_verify.harness.cases import cases, methods

pytestmark = pytest.mark.claim("contract")

LEMMAS = ("descent", "regret", "step-sum", "lambda-sum")


def _tightest(report, claims):
    """All the claims hold, and the run counts once."""
    assert report.legal, report.failures
    assert not report.failures
    results = [report.claims[claim] for claim in claims]
    unsettled = [result for result in results if result.verdict != "holds"]
    return unsettled[0] if unsettled else max(results, key=lambda result: result.tightness or 0)


def test_proof_for_all_orders(evidence):
    evidence.prove()


@each_order
@pytest.mark.parametrize("theorem", ["gap-rate", "residue-rate", "minty-local"])
def test_algorithm_1_meets_a_contract_and_keeps_its_theorems(evidence, order, theorem):
    variant, results, traces = paper(order), [], []
    contract = Contract(min(one_step_gains(variant)), variant.window[0])

    @drawn(evidence, st.tuples(cases(theorem, order), methods(), st.sampled_from(UPDATES)), share=4)
    def under_the_contract(draw):
        case, method, update = draw
        trace = case.run(replace(method, update=update)).trace
        traces.append(replace(trace, contract=contract))
        results.append(_tightest(check(traces[-1]), (*LEMMAS, theorem)))

    under_the_contract()
    record(evidence, order, results)
    if (order, theorem) == (2, "gap-rate"):
        evidence.trace(traces[-1], "A drawn run of Algorithm 1 under its contract, for p = 2")


CONTRACTS = {
    "Lin and Jordan": ("1/4", "1/23"),
    "Newton-MinMax": ("1/4", "1/21"),
    "lazy Newton": ("1/4", "1/110"),
    "inexact Jacobian": ("1/8", "1/28"),
    "reduced gradient": ("1/4", "1/4"),
}


# The solution is 0 and L = 2 will do. The checker proves that both are monotone.
GAMES = (
    {"matrix": [["1/8", 1], [-1, 0]]},
    {
        "operator": ["y + x/8 + x^3/3", "y/8 + y^3/3 - x"],
        "set": {"kind": "box", "lower": -1, "upper": 1},
    },
)


@pytest.mark.parametrize("name", CONTRACTS)
def test_relatives_of_perseus_keep_the_theorems(evidence, name):
    method, L = RELATIVES[name], fmpq(2)
    for game in GAMES:
        keys = {"variables": ["x", "y"], "start": [1, "1/2"], "known": {"solution": [0, 0]}}
        problem = load_problem(game | keys)
        with precision(200):
            steps = list(islice(method(problem, L), 5 if method.weight is None else 24))
        # The error is a share of L times the problem's extent, which is below 3.
        contract = Contract(*map(rational, CONTRACTS[name]), 3 * L * method.jacobian_error)
        trace = Trace(problem, paper(2), L, steps, update=method.update, contract=contract)
        theorems = ("gap-rate", "residue-rate") if problem.X.bounded else ("gap-rate",)
        record(evidence, 2, [_tightest(check(trace), (*LEMMAS, *theorems))])


def _without_a_jacobian(contract, restart, count):
    """Extragradient steps on F(x) = x, as a method of order 2 whose Jacobian errs by 1."""
    problem, steps, v = interval_problem("x", -1, 1, start=1, solution=[0]), [], ONE
    for k in range(count):
        if restarts := k > 0 and k % restart.length == 0:
            [v] = average(steps[-restart.length :])
        steps.append(Step((v / 2,), fmpq(1, 2), restart=restarts))
        v *= fmpq(3, 4)
    L = fmpq(1, 100)
    return check(Trace(problem, paper(2), L, steps, restart, None, None, "extragradient", contract))


@pytest.mark.parametrize(
    ("kind", "theorem"), [("uniform", "restart-contraction"), ("local", "local-rate")]
)
def test_restarts_with_a_jacobian_error(evidence, kind, theorem):
    contract, mu = Contract(fmpq(3, 8), fmpq(1, 2), ONE), fmpq(1, 2)
    constants = contract_constants(2, contract.descent, contract.step, contract.jacobian_error)
    length = max(4, proof_length(constants, 2, 1 / (100 * mu))) if kind == "uniform" else 1
    report = _without_a_jacobian(contract, Restart(kind, mu, length), 3 * length)
    record(evidence, 2, [_tightest(report, (*LEMMAS, theorem))])


@pytest.mark.parametrize(
    ("promise", "condition"),
    [
        ({"descent": fmpq(376, 1000)}, "descent"),
        ({"step": fmpq(51, 100)}, "step"),
        ({"jacobian_error": ZERO}, "step"),
    ],
)
def test_a_contract_that_is_not_met_gives_no_theorem(promise, condition):
    contract = replace(Contract(fmpq(3, 8), fmpq(1, 2), ONE), **promise)
    report = _without_a_jacobian(contract, Restart("local", fmpq(1, 2), 1), 3)
    assert report.illegal_steps[0].condition == condition
    assert "holds" not in {result.verdict for result in report.claims.values()}


def test_the_term_for_a_jacobian_error_is_needed(evidence):
    """Σλ grows like T here, not like T^(3/2)."""
    contract = Contract(fmpq(3, 8), fmpq(1, 2), ONE)
    result = _without_a_jacobian(contract, Restart("uniform", fmpq(1, 2), 64), 64).claims[
        "lambda-sum"
    ]
    record(evidence, 2, [result])
    assert result.tightness > 0.66
    evidence.exact(
        "For extragradient steps on F(x) = x, taken as a method of order 2 with e = 1, Lemma 4.3 "
        f"reaches {decimal_text(rational(result.tightness), 3, 'down')} of its bound."
    )
