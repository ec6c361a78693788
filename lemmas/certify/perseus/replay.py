"""Recompute the centres v_k from a trace's x_k and λ_k, and give each step its frame."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from flint import fmpq

from instances.arithmetic.reals import (
    ZERO,
    Point,
    Vector,
    at_most,
    norm,
    scale,
    subtract,
    tame,
    upper,
    widen,
)
from instances.sets import ConvexSet
from lemmas.certify.perseus.move import Move, parameters
from lemmas.certify.trace import Step, Trace, average
from lemmas.claims.perseus import LANGUAGE
from lemmas.terms.evaluation import Evaluation, Setting

_NATURAL_ERROR = LANGUAGE.term("norm(x[k] - project(x[k] - F(x[k])))^2")


class Prefix(Move):
    """A step of a trace. `number` counts from the run's start, and `k` from its last restart."""

    number: int
    step: Step
    feasible: bool  # if not, the nearest point of X stands in for x, since F lives on X
    F_x: Vector
    undefined: str | None  # the component of F, if one has no value here
    counts: bool  # whether the step has a λ > 0, and so is one of those that the claims speak of
    next_v: Vector

    @property
    def solved(self) -> bool | None:
        if self.undefined:
            return None
        bounded = self.values.setting.domain.bounded
        return at_most(self["res"] if bounded else self.place[_NATURAL_ERROR], ZERO)


class Extragradient:
    """v ← P(v − λF(x)), as a centre and a Euclidean radius.

    A projection widens no such radius, where a box fed back into it would grow at every step.
    """

    def __init__(self, X: ConvexSet, x0: Vector) -> None:
        self._X, self._radius = X, ZERO
        self._centre = x0

    def step(self, push: Vector) -> Vector:
        pushed = subtract(self._centre, push)
        image = v = [tame(y) for y in self._X.project(pushed)]
        if self._radius:
            v = self._X.project([widen(y, self._radius) for y in pushed])
        self._centre = [y if isinstance(y, fmpq) else y.mid() for y in image]
        error = norm([y.rad() for y in image if not isinstance(y, fmpq)])
        self._radius += upper(error)
        return v


def replay(
    trace: Trace, exact: bool, known: Mapping[str, Any] | None = None, monotone: bool = False
) -> Iterator[Prefix]:
    """It ends early where F is undefined or λ ≤ 0, since nothing after that has a meaning.

    `known` has the constants that claims need beyond the rules', such as `star`.
    """
    problem, X = trace.problem, trace.problem.X
    setting = Setting(problem, trace.order, exact, monotone, trace.gap_radius)
    constants = {**parameters(trace.variant), "e": ZERO, "D^2": setting.diameter_squared}
    if contract := trace.contract:
        constants |= {"c": contract.descent, "a": contract.step, "e": contract.jacobian_error}
    constants |= known or {}
    # Only a run inside another method can start outside X, and it begins at the nearest point.
    start = problem.start if X.contains(problem.start) else X.project(problem.start)
    epoch = _Epoch(trace, setting, constants, start)
    for number, step in enumerate(trace.steps, 1):
        if step.restart and epoch.steps:
            epoch = _Epoch(trace, setting, constants, restart_point(trace, epoch.steps))
        yield (prefix := epoch.take(number, step))
        if not prefix.counts:
            return


class _Epoch:
    """The steps from one start."""

    def __init__(
        self, trace: Trace, setting: Setting, constants: dict[str, Any], x0: Vector
    ) -> None:
        self._trace, self.steps, self._centres = trace, list[Step](), [x0]
        self._walk = Extragradient(trace.problem.X, x0) if trace.update != "dual" else None
        steps, centres = self.steps, self._centres
        columns = {
            "x": lambda k: steps[k - 1].x,
            "lam": lambda k: steps[k - 1].weight,
            "Lk": lambda k: steps[k - 1].lipschitz or trace.lipschitz,
            "v": lambda k: centres[k - 1],
        }
        self._values = Evaluation(setting, constants | {"x0": x0}, columns, len(trace.steps))

    def take(self, number: int, step: Step) -> Prefix:
        problem, feasible = self._trace.problem, self._values.setting.domain.has(step.x)
        self._values.forget(len(self.steps))
        self.steps.append(step if feasible else replace(step, x=problem.X.nearby(step.x)))
        k = Prefix(LANGUAGE, self._values, len(self.steps))
        k.number, k.step, k.feasible, k.next_v = number, step, feasible, self._centres[-1]
        k.F_x = self._values.setting.F(k.x)
        expansion = () if self._trace.contract else k["expansion"]  # A contract has no model.
        k.undefined = problem.undefined_component(k.F_x) or problem.undefined_component(expansion)
        k.counts = not k.undefined and step.weight is not None and bool(step.weight > 0)
        if k.counts:
            k.next_v = self._walk.step(scale(k["lam"], k.F_x)) if self._walk else k["peak"]
            self._centres.append(k.next_v)
        return k


def restart_point(trace: Trace, epoch: Sequence[Step]) -> Point:
    return average(epoch) if trace.restart and trace.restart.output == "average" else epoch[-1].x


def last_epoch(steps: Sequence[Step]) -> Sequence[Step]:
    return steps[max((k for k, step in enumerate(steps) if step.restart), default=0) :]
