"""The anchored method's figures and stored files: python -m benchmarks.anchored TASK

defaults   the worst residue on rotations, and the proved constant, for several η and σ
speeds     the residue on the unit disc for p = 2 and 256 subproblems, over a scan of speeds
witnesses  improve the stored witnesses
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product

from flint import fmpq

from instances.arithmetic.numerals import decimal_text, rational, rounded
from instances.arithmetic.reals import Real, maximum, power, precision
from instances.constructions.rotation import rotation
from lemmas.certify.anchored.bounds import Bounds, choose_anchor
from lemmas.certify.anchored.theory import COUNT, DESCENT, RATE, ROUND_RATE
from lemmas.certify.anchored.witnesses import witness, witness_path
from lemmas.certify.variant import tuned
from perseus_verify import Anchored, Trace, check, load_trace, run
from perseus_verify.harness.anchored_runs import hunt_anchored

STEPS = 256


@precision(128)
def residue(order: int, speed: fmpq, method: Anchored) -> Real:
    problem = rotation(order, 1, speed)
    z = run(problem, order, STEPS, method=method, lipschitz=1).point
    return problem.X.residue(problem.F.value(z), z)


@precision(128)
def defaults() -> None:
    print("p     η    σ  worst residue         K   T_0")
    for order, eta, sigma in product((2, 3), ("1/8", "1/2", "2"), ("0.5", "0.7", "0.9")):
        method, gamma = Anchored(scale=eta, sigma=sigma, digits=20), fmpq(3 * order - 1, 2)
        worst: Real = fmpq(0)
        for multiple in (30, 100, 200, 400, 800, 1600, 3200):
            speed = rounded(multiple / power(fmpq(STEPS), gamma), 3)
            worst = maximum(worst, residue(order, speed, method))
        anchor = choose_anchor(order, fmpq(1), fmpq(1), rational(eta), rational(sigma))
        bounds = Bounds.of(tuned(order), fmpq(1), fmpq(1), anchor)
        shown = decimal_text(worst, 2), decimal_text(bounds.rate_constant, 3, "up")
        start = decimal_text(bounds.start, 3, "up")
        print(f"{order} {eta:>5} {sigma:>4} {shown[0]:>14} {shown[1]:>9} {start:>5}", flush=True)


@precision(128)
def speeds() -> None:
    # Four to a decade, and twenty to a decade where the residue is largest.
    for exponent in sorted({*range(-160, 161, 5), *range(-90, -59)}):
        speed = rounded(power(fmpq(10), fmpq(exponent, 20)), 3)
        found = residue(2, speed, Anchored(digits=20))
        print(decimal_text(speed, 3), decimal_text(found, 3, "up"), flush=True)


CLAIMS = DESCENT, COUNT, RATE, ROUND_RATE


def candidates(order: int) -> Iterator[Trace]:
    """Constant operators on an interval, rotations, and a seeded hunt."""
    line = {"variables": ["x"], "start": [0], "set": {"kind": "box", "lower": 0, "upper": 1}}
    for eta, sigma, size in product(("1e-4", "1/2"), ("0.5", "0.9"), range(-8, 6)):
        method, speed = Anchored(scale=eta, sigma=sigma, digits=12), fmpq(3) ** size
        for problem in (line | {"operator": [f"-{speed}"]}, rotation(order, 1, speed)):
            yield run(problem, order, 16, method=method, lipschitz=1).trace
    for seed, claim in product(range(2), CLAIMS):
        if best := hunt_anchored(claim, order, 30, seed).best:
            yield best[1]


def witnesses() -> None:
    for order in (2, 3, 4):
        found = {claim: witness(claim, order) for claim in CLAIMS}
        best = {claim: (old and old.tightness) or Fraction(0) for claim, old in found.items()}
        for candidate in candidates(order):
            trace = load_trace(replace(candidate, output=None).to_dict())
            report = check(trace)
            for claim, result in ({} if report.assumed else report.claims).items():
                if result.verdict == "holds" and (tight := result.tightness or 0) > best[claim]:
                    best[claim] = Fraction(tight)
                    cut = replace(trace, steps=trace.steps[: result.step])
                    cut.save(witness_path(claim, order))
        print(order, {claim: f"{float(value):.4g}" for claim, value in best.items()}, flush=True)


if __name__ == "__main__":
    tasks = {task.__name__: task for task in (defaults, speeds, witnesses)}
    if len(sys.argv) != 2 or sys.argv[1] not in tasks:
        sys.exit(__doc__)
    tasks[sys.argv[1]]()
