"""Methods side by side, measured by certified bounds on the gap and the residue."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import islice, product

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
from lemmas.certify.solution import natural_residual
from lemmas.certify.trace import Step
from lemmas.certify.variant import VARIANT_NAMES
from perseus_verify.algorithm.newton import SolverFailure
from perseus_verify.driver.interface import Request, Runnable
from perseus_verify.experiments import baselines
from perseus_verify.experiments.relatives import RELATIVES
from perseus_verify.methods import METHODS, method_named
from perseus_verify.methods.perseus import Method
from perseus_verify.plots.figures import Plot, Series
from perseus_verify.subproblem.arrays import working_digits

DIGITS = 50
_ENOUGH = fmpq(1, 10**30)  # of a residue in F's own units; a method stops there
_STYLES = {1: ":", 2: "--", 3: "-"}  # by order
_Plain = Callable[[Problem, fmpq], Iterator[Step]]  # takes L
_Steps = Iterator[tuple[int, Step]]  # each with the number of subproblems solved so far


@dataclass
class Performance:
    """After each step: the subproblems and the time so far, and certified upper bounds.

    `gaps` is for the weighted average since the last restart, and needs F monotone and X bounded.
    `residues` is the least over the iterates so far. An unbounded set has the natural residual.
    """

    name: str
    group: str  # methods of one group share a plot's panel
    color: int
    style: str
    calls: list[int] = field(default_factory=list)
    seconds: list[float] = field(default_factory=list)
    gaps: list[fmpq] = field(default_factory=list)
    residues: list[fmpq] = field(default_factory=list)
    note: str = ""


def compare(
    problem: Problem, steps: int, monotone: bool, progress: Callable[[int, int], None]
) -> list[Performance]:
    entrants, results = list(_entrants(problem, steps)), []
    for done, (result, make) in enumerate(entrants):
        progress(done, len(entrants))
        results.append(result)
        try:
            _measure(problem, make(), steps, monotone and problem.X.bounded, result)
        except (InputError, SolverFailure) as error:
            result.note = str(error)
    return results


def _entrants(problem: Problem, budget: int) -> Iterator[tuple[Performance, Callable[[], _Steps]]]:
    L = cache(partial(default_lipschitz, problem))

    def certified(order: int, method: Runnable, adaptive: bool = False) -> _Steps:
        driver = method.begin(Request(problem, order, None if adaptive else L(order), steps=budget))
        for step in islice(driver, budget):
            if term := driver.in_output(step):
                yield driver.solves, term
        if (run := driver.result()).status not in ("solved", "finished"):
            raise SolverFailure(run.message)

    def uncertified(order: int, method: _Plain) -> _Steps:
        return enumerate(method(problem, L(order)), 1)

    if problem.X.bounded:
        for p, (color, variant) in product((1, 2, 3), enumerate(VARIANT_NAMES)):
            make = partial(certified, p, Method(variant=variant), variant == "adaptive")
            yield Performance(f"Perseus p={p} {variant}", "Perseus", color, _STYLES[p]), make
    others: list[tuple[str, int, _Plain]] = [
        ("dual extrapolation p=1", 1, baselines.dual_extrapolation),
        ("dual extrapolation p=2", 2, baselines.cubic_dual_extrapolation),
        ("extragradient", 1, baselines.extragradient),
        *((f"after {name}", 2, relative) for name, relative in RELATIVES.items()),
    ]
    for color, (name, p, method) in enumerate(others):
        yield Performance(name, "others", color, _STYLES[p]), partial(uncertified, p, method)
    if problem.X.bounded:
        for color, kind in enumerate(map(method_named, list(METHODS)[1:]), 6):
            for p in (p for p in (2, 3) if p in kind.orders):
                make = partial(certified, p, kind())
                yield Performance(f"{kind.name} p={p}", "Perseus", color, _STYLES[p]), make


def _measure(problem: Problem, steps: _Steps, budget: int, gaps: bool, into: Performance) -> None:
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
            error = X.residue(F_x, step.x) if X.bounded else natural_residual(problem, step.x)
            value = max(ZERO, upper(error))
            into.calls.append(calls)
            into.seconds.append(elapsed)
            into.residues.append(min([value, *into.residues[-1:]]))
            pull, weights = add(pull, scale(weight, F_x)), weights + weight
            progress = progress + weight * dot(F_x, subtract(step.x, x0))
            if gaps and is_finite(gap := (progress + X.residue(pull, x0)) / weights):
                # A run that lands on a solution returns that point, not its average.
                into.gaps.append(max(ZERO, upper(gap)) if value else ZERO)
        if value <= enough:
            into.note = "solved" if value == 0 else "stopped at a relative residue of 1e-30"
            return


def plots(results: list[Performance], name: str) -> list[Plot]:
    """A panel for each group, measure and kind of cost."""
    panels: list[Plot] = []
    groups = dict.fromkeys(result.group for result in results)
    for measure, group, by_time in product(("gap", "residue"), groups, (False, True)):
        members = [result for result in results if result.group == group]
        drawn: list[Series] = [
            {
                "label": result.name,
                "x": [*map(math.log10, result.seconds if by_time else result.calls)][: len(values)],
                "y": [rough_log10(value) for value in values],
                "color": result.color,
                "style": result.style,
            }
            for result in members
            if (values := result.gaps if measure == "gap" else result.residues)
        ]
        if drawn:
            panels.append(
                {
                    "title": f"{name}: certified {measure}",
                    "x_label": "seconds" if by_time else "subproblem calls",
                    "y_label": measure,
                    "x_scale": "log",
                    "y_scale": "log",
                    "series": drawn,
                }
            )
    return panels
