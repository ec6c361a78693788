"""Improve the stored witnesses: python -m benchmarks.witnesses [TRACE ...]

Each trace, for instance from `perseus-verify search`, is offered for every claim. Without
arguments, the rotation family and a seeded hunt supply the traces.
"""

import json
import sys
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product

from flint import fmpq

from instances.constructions.rotation import rotation
from lemmas.certify.checker import RUN_CLAIMS, check_trace
from lemmas.certify.trace import Trace, load_trace
from lemmas.certify.witnesses import FOLDER, witness
from perseus_verify import Method, run
from perseus_verify.harness.cases import SUITED
from perseus_verify.harness.drawn_runs import hunt_claim

ORDERS = (1, 2, 3, 4)
MAX_BYTES = 16_000


@cache
def records(order: int) -> dict[str, Fraction]:
    found = {claim: witness(claim, order) for claim in RUN_CLAIMS}
    return {claim: (run and run.tightness) or Fraction(0) for claim, run in found.items()}


def offer(trace: Trace) -> None:
    """Keep the trace, cut after its tightest step, for each claim on which it sets a record."""
    # As a stored file it must stand without what was known by construction.
    trace = load_trace(replace(trace, output=None, solution=None).to_dict())
    report = check_trace(trace)
    if report.failures or not trace.variant.is_paper:
        return
    for claim in RUN_CLAIMS:
        result = report.claims[claim]
        if result.verdict != "holds" or (claim == "gap-rate" and report.assumed):
            continue
        if result.tightness and result.tightness > records(trace.order)[claim]:
            cut = replace(trace, steps=trace.steps[: result.step])
            if len(json.dumps(cut.to_dict())) <= MAX_BYTES:
                cut.save(FOLDER / f"{claim}-p{trace.order}.json")
                records(trace.order)[claim] = result.tightness
                print(f"{claim}, p = {trace.order}: {float(result.tightness):.4g}", flush=True)


def candidates() -> Iterator[Trace]:
    short = Method(step_size="shortest", digits=12)
    for order, halves in product(ORDERS, range(2, 26)):
        problem = rotation(order, 100, fmpq(halves, 2))
        yield run(problem, order, 100, method=short, lipschitz=1).trace
    for order, solver, slope in product(ORDERS, ("exact", "adversarial"), ("12/143.8", 1, 2, 3, 4)):
        for formula in (
            f"-{slope}",
            f"x^{order}/{order}/{max(1, order - 1)}/{max(1, order - 2)} - {slope}",
        ):
            keys = {"variables": ["x"], "operator": [formula], "start": [0]}
            keys_and_set = {**keys, "set": {"kind": "box", "lower": 0, "upper": 1}}
            method = replace(short, solver=solver)
            stated = {**keys_and_set, "known": {"solution": [1]}}
            yield run(stated, order, 140 if order == 1 else 20, method=method, lipschitz=1).trace
    for seed, order, claim in product(range(3), ORDERS, RUN_CLAIMS):
        examples = 12 if SUITED[claim][1] == "uniform" else 50
        if best := hunt_claim(claim, order, examples, ("witness", seed)).best:
            yield best[1]


if __name__ == "__main__":
    for candidate in map(load_trace, sys.argv[1:]) if sys.argv[1:] else candidates():
        offer(candidate)
