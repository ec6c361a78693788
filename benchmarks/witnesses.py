"""Improve the stored witnesses: python -m benchmarks.witnesses [TRACE ...]

Each trace, for instance from `perseus-verify search`, is offered for every claim. Without
arguments, the families of `witness_families` and a seeded hunt supply the traces.
"""

import json
import sys
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product

from benchmarks.witness_families import FAMILIES
from instances.arithmetic.numerals import fraction
from instances.arithmetic.reals import Real, lower
from lemmas.certify.margins import BOUNDING_CLAIMS
from lemmas.certify.perseus.theory import RESTARTS, RUN_CLAIMS, check_trace
from lemmas.certify.trace import Trace, load_trace
from lemmas.certify.witnesses import (
    FOLDER,
    bounds_a_constant,
    failed_restart_constant,
    restart_witness,
    witness,
)
from perseus_verify.harness.drawn_runs import hunt_claim

ORDERS = (1, 2, 3, 4)
MAX_BYTES = 16_000


def _score(constant: Real | None) -> Fraction:
    return Fraction(0) if constant is None else fraction(lower(constant))


@cache
def records(order: int) -> dict[str, Fraction]:
    found = {claim: witness(claim, order) for claim in RUN_CLAIMS}
    best = {claim: (run and run.tightness) or Fraction(0) for claim, run in found.items()}
    return best | {"short-restart": _score(restart_witness(order))}


def offer(trace: Trace) -> None:
    """Keep the trace, cut after its tightest step, for each claim on which it sets a record."""
    # As a stored file it must stand without what was known by construction.
    trace = load_trace(replace(trace, output=None, solution=None).to_dict())
    report = check_trace(trace)
    if report.failures or not report.legal or not trace.is_paper:
        return
    everywhere = bounds_a_constant(trace)
    for claim in RUN_CLAIMS:
        result = report.claims[claim]
        eligible = everywhere or claim not in BOUNDING_CLAIMS
        if result.verdict == "holds" and result.tightness and eligible:
            _keep(claim, replace(trace, steps=trace.steps[: result.step]), result.tightness)
    if everywhere:
        _keep("short-restart", trace, _score(failed_restart_constant(trace, report)))


def _keep(name: str, trace: Trace, score: Fraction) -> None:
    if score > records(trace.order)[name] and len(json.dumps(trace.to_dict())) <= MAX_BYTES:
        trace.save(FOLDER / f"{name}-p{trace.order}.json")
        records(trace.order)[name] = score
        print(f"{name}, p = {trace.order}: {float(score):.4g}", flush=True)


def candidates() -> Iterator[Trace]:
    for family, order in product(FAMILIES, ORDERS):
        yield from family(order)
    for seed, order, claim in product(range(3), ORDERS, RUN_CLAIMS):
        examples = 12 if RESTARTS.get(claim) == "uniform" else 50
        if best := hunt_claim(claim, order, examples, ("witness", seed)).best:
            yield best[1]


if __name__ == "__main__":
    for candidate in map(load_trace, sys.argv[1:]) if sys.argv[1:] else candidates():
        offer(candidate)
