"""Methods side by side, measured by certified bounds on the gap and the residue."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, partial

from flint import fmpq

from instances.arithmetic.numerals import rough_log10
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Real,
    Vector,
    add,
    balls,
    dot,
    height_bits,
    is_finite,
    precision,
    scale,
    subtract,
    upper,
)
from instances.bounds.lipschitz import default_lipschitz
from instances.bounds.scales import natural_residue
from instances.errors import InputError
from instances.problem import Problem
from lemmas.certify.trace import Step
from lemmas.certify.variant import VARIANT_NAMES
from perseus_verify.experiments import baselines
from perseus_verify.method.arrays import working_digits
from perseus_verify.method.driver import Driver
from perseus_verify.method.newton import SolverFailure
from perseus_verify.method.parts import Method
from perseus_verify.method.running import start
from perseus_verify.plots.figures import Plot, Series

DIGITS = 50
_ENOUGH = fmpq(1, 10**30)  # of a residue in F's own units; a method stops there
_Steps = Iterator[tuple[int, Step]]  # each with the number of subproblems solved so far


@dataclass
class Performance:
    """After each step: the subproblems and the time so far, and certified upper bounds.

    `gaps` is for the weighted average since the last restart, and needs F monotone. `residues` is
    the least over the iterates so far.
    """

    name: str
    calls: list[int] = field(default_factory=list)
    seconds: list[float] = field(default_factory=list)
    gaps: list[fmpq] = field(default_factory=list)
    residues: list[fmpq] = field(default_factory=list)
    note: str = ""


def compare(
    problem: Problem, steps: int, monotone: bool, progress: Callable[[int, int], None]
) -> list[Performance]:
    L = cache(partial(default_lipschitz, problem))

    def perseus(order: int, variant: str) -> _Steps:
        method = Method(variant=variant, digits=DIGITS)
        return _counted(start(problem, order, method, None if method.is_adaptive else L(order)))

    def baseline(method: Callable[[Problem, fmpq], Iterator[Step]], order: int) -> _Steps:
        return enumerate(method(problem, L(order)), 1)

    makers: dict[str, Callable[[], _Steps]] = {
        f"Perseus p={order} {variant}": partial(perseus, order, variant)
        for order in (1, 2, 3)
        for variant in VARIANT_NAMES
    }
    makers["dual extrapolation p=1"] = partial(baseline, baselines.dual_extrapolation, 1)
    makers["dual extrapolation p=2"] = partial(baseline, baselines.cubic_dual_extrapolation, 2)
    makers["extragradient"] = partial(baseline, baselines.extragradient, 1)
    results = []
    for done, (name, make) in enumerate(makers.items()):
        progress(done, len(makers))
        results.append(Performance(name))
        try:
            _measure(problem, make(), steps, monotone, results[-1])
        except (InputError, SolverFailure) as error:
            results[-1].note = str(error)
    return results


def _counted(driver: Driver) -> _Steps:
    yield from ((driver.solves, step) for step in driver)
    if (run := driver.result()).status != "solved":
        raise SolverFailure(run.message)


def _measure(
    problem: Problem, steps: _Steps, budget: int, monotone: bool, into: Performance
) -> None:
    X, x0, elapsed = problem.X, problem.start, 0.0
    calls, enough = 0, natural_residue(problem) * _ENOUGH
    while calls < budget:
        began = time.perf_counter()
        with working_digits(DIGITS):
            calls, step = next(steps, (calls, None))
        elapsed += time.perf_counter() - began
        if step is None:
            return
        if step.restart or not into.seconds:
            pull: Vector = [ZERO] * len(x0)
            weights: Real = ZERO
            progress: Real = ZERO
        with precision(height_bits(step.x) + 256):
            F_x, weight = problem.F.value(balls(step.x)), step.weight or ONE
            if name := problem.undefined_component(F_x):
                raise SolverFailure(f"{name} has no value")
            value = max(ZERO, upper(X.residue(F_x, step.x)))
            pull, weights = add(pull, scale(weight, F_x)), weights + weight
            progress = progress + weight * dot(F_x, subtract(step.x, x0))
            gap = (progress + X.residue(pull, x0)) / weights
            into.calls.append(calls)
            into.seconds.append(elapsed)
            into.residues.append(min([value, *into.residues[-1:]]))
            if monotone and is_finite(gap):
                # A run that lands on a solution returns that point, not its average.
                into.gaps.append(max(ZERO, upper(gap)) if value else ZERO)
        if value <= enough:
            into.note = "solved" if value == 0 else "stopped at a relative residue of 1e-30"
            return


def plots(results: list[Performance], name: str) -> list[Plot]:
    def series(i: int, result: Performance, values: list[fmpq], by_time: bool) -> Series:
        x = result.seconds if by_time else result.calls
        return {
            "label": result.name,
            "x": [math.log10(x_k) for x_k in x[: len(values)]],
            "y": [rough_log10(value) for value in values],
            "color": (0, 1, 2, 0, 1, 2, 0, 1, 2, 3, 4, 6)[i],
            "style": (":", ":", ":", "--", "--", "--", "-", "-", "-", "-", "-", "-")[i],
        }

    return [
        {
            "title": f"{name}: certified {measure}",
            "x_label": "seconds" if by_time else "subproblem calls",
            "y_label": measure,
            "x_scale": "log",
            "y_scale": "log",
            "series": drawn,
        }
        for measure in ("gap", "residue")
        for by_time in (False, True)
        if (
            drawn := [
                series(i, result, values, by_time)
                for i, result in enumerate(results)
                if (values := result.gaps if measure == "gap" else result.residues)
            ]
        )
    ]
