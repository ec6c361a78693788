"""Methods on the hard instance: Perseus, the anchored method, and other members of the class.

Every subproblem is solved over all of X. No solver is told which entries should stay 0.
"""

from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import replace
from math import factorial

from flint import arb_mat

from instances.arithmetic.numerals import rough_log10
from instances.arithmetic.reals import (
    ONE,
    Point,
    Real,
    Vector,
    add,
    balls,
    midpoints,
    precision,
    scale,
    subtract,
)
from instances.constructions.hard import HardInstance
from instances.problem import Problem
from lemmas.certify.variant import paper
from lemmas.lower_bound import Findings, bounds
from lemmas.lower_bound.members import Choice, Posed, WeightedModel, pose
from perseus_verify.driver.interface import Run
from perseus_verify.methods.perseus import Method
from perseus_verify.plots.figures import Plot, Series
from perseus_verify.running import run
from perseus_verify.subproblem import newton
from perseus_verify.subproblem.arrays import working_digits
from perseus_verify.subproblem.exact import Center, ExactSubproblem


def run_method(
    hard: HardInstance,
    method: Method | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Run:
    """T subproblems from 0, by Algorithm 1 unless `method` is another."""
    return run(hard.problem, hard.order, hard.horizon, method=method, progress=progress)


class _PulledModel(WeightedModel):
    """All of Φ but its regularisation of order p."""

    def __init__(self, problem: Problem, choice: Choice, posed: Posed) -> None:
        super().__init__(problem.F, balls(posed.anchor), choice.a)
        self._weight, self._offset = posed.weight, subtract(posed.center, posed.target)

    def value(self, h: Vector) -> list[Real]:
        return add(super().value(h), scale(self._weight, add(h, self._offset)))

    def jacobian(self, h: Vector) -> arb_mat:
        matrix = super().jacobian(h)
        for i in range(len(h)):
            matrix[i, i] += self._weight
        return matrix


def run_member(
    problem: Problem, choices: Iterable[Choice], digits: int = 30
) -> list[tuple[Choice, Point]]:
    """Each choice with its x, which is put on no grid, so the smallest entries survive.

    A free choice of a can make the subproblem non-monotone. That may raise SolverFailure.
    """
    steps: list[tuple[Choice, Point]] = []
    for choice in choices:
        p = len(choice.a)
        with working_digits(digits):
            posed = pose(problem, [problem.start, *(x for _, x in steps)], choice)
            model = _PulledModel(problem, choice, posed)
            center = Center(problem, p, posed.center, digits, exact=False, model=model)
            variant = replace(paper(p), regularization=ONE)
            sub = ExactSubproblem(center, variant, choice.gamma * factorial(p - 1))
            [z] = deque(newton.iterates(sub), maxlen=1)
            steps.append((choice, problem.X.nearby(midpoints(z))))
    return steps


def support_plot(findings: Findings) -> Plot:
    steps = list(range(1, len(findings.supports) + 1))
    return Plot(
        title=f"Support by step, p = {findings.hard.order} (tiny entries round to 0)",
        x_label="step k",
        y_label="last non-zero entry",
        x_scale="linear",
        y_scale="linear",
        series=[
            Series(label="z", x=steps, y=[z for z, _ in findings.supports]),
            Series(label="y", x=steps, y=[y for _, y in findings.supports]),
            Series(label="the chain's limit 2k", x=steps, y=[2 * k for k in steps], dashed=True),
        ],
    )


def gap_plot(findings: Findings) -> Plot:
    hard = findings.hard
    gaps = {step: gap for step, gap in findings.gaps.items() if step is not None}
    steps = list(gaps)
    duality = [rough_log10(gap.duality.low) for gap in gaps.values()]
    weak = [rough_log10(gap.weak.low) for gap in gaps.values()]
    with precision(64):
        name = "bound in L and D" if hard.rescaled else "printed bound"
        floors = {"gap floor 2Tγ": bounds.gap_floor(hard), name: bounds.stated_bound(hard)}
    return Plot(
        title=f"Gaps against their floors, p = {hard.order}, T = {hard.horizon}",
        x_label="step k",
        y_label="gap of x_k, from below",
        x_scale="linear",
        y_scale="log",
        series=[
            Series(label="duality gap", x=steps, y=duality),
            Series(label="gap of Theorem 3.1", x=steps, y=weak),
            *(
                Series(label=label, x=steps, y=[rough_log10(floor)] * len(steps), dashed=True)
                for label, floor in floors.items()
            ),
        ],
    )
