"""The three sources of runs for a claim: drawn problems, published ones, and stored witnesses."""

from functools import cache

import pytest
from hypothesis import HealthCheck, given, seed, settings

from instances.bounds.lipschitz import default_lipschitz
from lemmas.certify.trace import load_trace
from lemmas.certify.witnesses import FOLDER, witness
from perseus_verify import Method, check, load_problem, run
from perseus_verify.harness.cases import DIGITS, SUITED
from perseus_verify.harness.drawn_runs import describe_failure, hunt_claim

ORDERS = (1, 2, 3, 4)
each_order = pytest.mark.parametrize("order", ORDERS)

STRONGLY_MONOTONE = ("braess", "disc_affine", "hs35", "river_basin")
PUBLISHED = (
    *STRONGLY_MONOTONE,
    *("cubic_bilinear", "forsaken", "josephy", "kuhn_poker", "murty30", "nash_cournot5"),
)


def interval_problem(formula, lower, upper, start, **known):
    keys = {"variables": ["x"], "operator": [formula], "start": [start], "known": known}
    return load_problem(keys | {"set": {"kind": "box", "lower": lower, "upper": upper}})


def record(evidence, order, results):
    """A claim that was mostly not applicable or undecided has not been tested."""
    for result in results:
        evidence.run(order, result.verdict, result.tightness, result.run)
    others = [f"{r.verdict}: {r.reason}" for r in results if r.verdict != "holds"]
    assert all(result.verdict != "violated" for result in results), others
    assert 2 * len(others) < len(results), f"too few runs were certified; the others: {others}"


def check_drawn_problems(evidence, order, variant="paper", claim=None, share=1):
    claim = claim or evidence.claim
    # A restart takes about ten times the steps of another run.
    uniform = SUITED[claim].restart == "uniform"
    count = max(4, evidence.examples // (4 * share if uniform else share))
    found = hunt_claim(claim, order, count, evidence.seed, variant)
    if found.failure:
        pytest.fail(describe_failure(*found.failure, "counterexamples"), pytrace=False)
    record(evidence, order, [report.claims[claim] for report in found.reports])


def drawn(evidence, strategy, share=1):
    """`hypothesis.given` with the audit's seed and a share of its examples."""
    count = max(4, evidence.examples // share)
    options = settings(
        max_examples=count,
        database=None,
        deadline=None,
        derandomize=False,
        suppress_health_check=list(HealthCheck),
    )
    return lambda test: seed(evidence.seed)(options(given(strategy)(test)))


_problem = cache(load_problem)


@cache
def published(name, order):
    """A published problem and its L, which takes long to certify."""
    return _problem(name), default_lipschitz(_problem(name), order)


@cache
def _published_report(name, order, restart):
    length = {"restarts": 1} if restart == "uniform" else {"steps": 3 if restart else 8}
    (problem, L), method = published(name, order), Method(digits=DIGITS)
    return check(run(problem, order, lipschitz=L, method=method, restart=restart, **length))


def check_published_problems(evidence, order):
    restart = SUITED[evidence.claim].restart
    names = STRONGLY_MONOTONE if restart else PUBLISHED
    reports = {name: _published_report(name, order, restart) for name in names}
    for name, report in reports.items():
        assert report.ok, f"{name}: {report.failures or report.notes}"
    record(evidence, order, [report.claims[evidence.claim] for report in reports.values()])


def check_witnesses(evidence, at_least=0):
    """The stored runs are certified again, and the tightest must reach `at_least`."""
    results = {order: witness(evidence.claim, order) for order in ORDERS}
    for order, result in results.items():
        record(evidence, order, [result])
    assert max(result.tightness for result in results.values()) >= at_least
    tightest = load_trace(FOLDER / f"{evidence.claim}-p2.json")
    evidence.trace(tightest, "The tightest run on record for p = 2")
