"""Runs that are built to come close to a bound. The checker decides whether they do."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from math import factorial

from flint import fmpq

from instances.arithmetic.numerals import exact_text, rounded
from instances.arithmetic.reals import ZERO, distance_squared
from instances.bounds.lipschitz import certified_lipschitz
from instances.bounds.uniform import certified_uniform_modulus
from instances.constructions.rotation import rotation
from lemmas.certify.trace import Step, Trace, average
from lemmas.certify.variant import paper
from perseus_verify import Method, load_problem, run

SHORT = Method(step_size="shortest", digits=12)


def _segment(formula: str, solution: int) -> dict[str, object]:
    X = {"kind": "box", "lower": 0, "upper": 1}
    keys = {"variables": ["x"], "operator": [formula], "start": [1 - solution], "set": X}
    return keys | {"known": {"solution": [solution]}}


def rotations(p: int) -> Iterator[Trace]:
    for halves in range(2, 26):
        yield run(rotation(p, 100, fmpq(halves, 2)), p, 100, method=SHORT, lipschitz=1).trace


def slopes(p: int) -> Iterator[Trace]:
    """A steady push across a segment, with and without the most curvature that L allows."""
    for solver, slope in product(("exact", "adversarial"), ("12/143.8", 1, 2, 3, 4)):
        for formula in (f"-{slope}", f"x^{p}/{factorial(p)} - {slope}"):
            method, steps = replace(SHORT, solver=solver), 140 if p == 1 else 20
            yield run(_segment(formula, 1), p, steps, method=method, lipschitz=1).trace


def even_steps(p: int) -> Iterator[Trace]:
    """For the residue: the first step is just the shortest, and spends δ on stopping short."""
    for hundredths in range(10, 70):
        r = fmpq(hundredths, 100)
        push = rounded((5 * p + r / (1 - r)) * r**p / factorial(p), 3, "down")
        weight = rounded(factorial(p) / ((20 * p - 8) * r ** (p - 1)), 6, "up")
        weight = fmpq(1, 12) if p == 1 else weight
        steps, v = [Step((r,), weight)], weight * push
        while (x := v + r + fmpq(1, 10**6)) < 1:
            steps.append(Step((x,), weight))
            v += weight * push
        yield Trace(load_problem(_segment(f"-{exact_text(push)}", 1)), paper(p), fmpq(1), steps)


def single_steps(p: int) -> Iterator[Trace]:
    """For the local rate: F is μ times the way from x*, with x* at an end."""
    for solver, mu in product(("exact", "adversarial"), (1, 2, 4, 6, 8, 12, 16, 24, 32)):
        method, slope = replace(SHORT, solver=solver), fmpq(mu, 32 if p == 1 else factorial(p))
        keys = _segment(f"{slope}*x", 0)
        yield run(
            keys, p, 1, method=method, lipschitz=1, restart="local", mu=slope * fmpq(9999, 10000)
        ).trace


def short_restarts(p: int) -> Iterator[Trace]:
    """Restarts that fail to contract. A rotation beside x^p keeps r long, and so λ small."""
    if p == 1:
        yield _longest_failure(_segment("x", 0), p, 11)
        return
    size, L = f"sqrt(u^2 + w^2)^{p - 1}", {2: 400, 3: 12_000, 4: 300_000}[p]
    for radius, spin, damping in product(("0.3", "0.4"), (12, 16, 24), (3 * 2**p // 2, 4**p // 2)):
        omega = f"{spin * L}*{radius}^{p - 1}/10^{p}"
        keys: dict[str, object] = {
            "variables": ["x", "u", "w"],
            "operator": [
                f"x^{p}",
                f"{damping}*u*{size} + {omega}*w",
                f"{damping}*w*{size} - {omega}*u",
            ],
            "start": [1, radius, 0],
            "set": {
                "kind": "product",
                "factors": [
                    {"kind": "box", "lower": [0], "upper": [1]},
                    {"kind": "ball", "center": [0, 0], "radius": radius},
                ],
            },
            "known": {"solution": [0, 0, 0]},
        }
        yield _longest_failure(keys, p, L)


def _longest_failure(keys: dict[str, object], p: int, L: int) -> Trace:
    problem = load_problem(keys)
    mu, origin = certified_uniform_modulus(problem, p), [ZERO] * len(problem.start)
    lipschitz = max(fmpq(L), certified_lipschitz(problem, p))
    settings = {"restart": "uniform", "restart_length": 100, "mu": mu, "lipschitz": lipschitz}
    trace = run(problem, p, 100, method=SHORT, **settings).trace  # type: ignore[arg-type]
    limit, T = distance_squared(problem.start, origin) ** (p + 1) / 4, len(trace.steps)
    while T > 1 and not distance_squared(average(trace.steps[:T]), origin) ** (p + 1) > limit:
        T -= 1
    assert trace.restart is not None
    return replace(trace, steps=trace.steps[:T], restart=replace(trace.restart, length=T))


FAMILIES = (rotations, slopes, even_steps, single_steps, short_restarts)
