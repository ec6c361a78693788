"""Why a run failed. A cause is named only if a test confirms it, and it decides no verdict.

There are two tests. Either the method passes once the suspected mistake is undone from outside,
or the mistake reproduces the points at which the method asked for F.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import factorial, log10

import numpy as np
from flint import fmpq

from instances.arithmetic.numerals import counted, rational
from instances.arithmetic.reals import Point, precision
from lemmas.certify.contract import UPDATES
from lemmas.certify.perseus.outputs import outputs
from lemmas.certify.trace import OUTPUTS, Output, Trace, load_trace
from perseus_verify.driver.interface import Run
from perseus_verify.harness.case import Case
from perseus_verify.harness.judging import Implementation, Judgement, judge
from perseus_verify.harness.oracle import Array, Floats, Oracle, floats
from perseus_verify.methods.perseus import Method

_CLOSE = 1e-6  # a mistake reproduces a run if it misses by this share of what the right rule does


@dataclass(frozen=True)
class Doubt:
    """Tests suspicions about a method. One case alone could agree with a wrong one by chance."""

    method: Implementation
    lipschitz_factor: fmpq | None
    cases: Sequence[Case]

    def cause(self, failure: Judgement) -> str | None:
        if isinstance(self.method, Method) or not (failure.report and failure.stated.steps):
            return None
        with np.errstate(all="ignore"), precision(128):
            if failure.report.output_correct is False and not failure.report.illegal_steps:
                return _other_output(failure.stated)
            walk = _Walk(failure)
            reproduced, shortness = set(walk.mistakes()), walk.shortness()
        if len(reproduced) == 1:
            return f"{reproduced.pop()}. That reproduces the points at which it asked for F"
        if failure.case.oracle.calls.of_order(1) and self._passes(_transposing):
            return "the Jacobian is transposed. The method passes when it is given the transpose"
        if shortness > 20 and self._passes(lambda case: _dividing(case, shortness)):
            return (
                "the method's L is larger than case.lipschitz. It passes when it is given an L "
                f"that is {shortness:,} times smaller"
            )
        return None

    def _passes(self, disguise: Callable[[Case], Case]) -> bool:
        def repaired(case: Case) -> Trace:
            assert not isinstance(self.method, Method)
            made = self.method(disguised := disguise(case))
            case.not_finite.extend(disguised.not_finite)
            trace = made.attempted() if isinstance(made, Run) else load_trace(made)
            return replace(trace, lipschitz=rational(case.lipschitz))

        try:
            return not any(judge(repaired, c, self.lipschitz_factor).failures for c in self.cases)
        except Exception:
            return False


class _TransposingOracle(Oracle):
    def tensor(self, point: Point, order: int) -> Array:
        right = super().tensor(point, order)
        return right.T if order == 1 else right


class _Transposing(Case):
    @cached_property
    def oracle(self) -> Oracle:
        return _TransposingOracle(self.problem, self.arithmetic == "float64")


def _transposing(case: Case) -> Case:
    return _Transposing(**{name: getattr(case, name) for name in case.__dataclass_fields__})


def _dividing(case: Case, factor: int) -> Case:
    return replace(case, lipschitz=case.lipschitz / factor)


def facts(failure: Judgement) -> Iterator[str]:
    """What was seen of a failing run, and may help to find its cause."""
    case, report = failure.case, failure.report
    if not (report and report.failures):
        return
    if not case.problem.known.monotone:
        yield 'This F is not monotone. For monotone ones only, pass assume="monotone".'
    if case.unit != 1:
        yield f"This F is scaled down by {case.unit:g}, so a fixed ridge or tolerance counts more."
    asked = case.oracle.calls.points.values()
    if asked and (own := max(map(max, asked)) + 1) != case.order:
        yield (
            f"The method asked for the derivatives of a method of order {own}, on a case of order "
            f"{case.order}. If it is only for order {own}, pass orders=[{own}]."
        )
    broken = {step.condition for step in report.illegal_steps}
    if "feasible" in broken and not case.oracle.has_projected:
        yield 'The method never called case.project. For the whole space, pass sets=["free"].'
    jacobians, steps = len(case.oracle.calls.of_order(1)), len(failure.stated.steps)
    if 0 < jacobians < steps:
        yield f"It asked for the Jacobian at {counted(jacobians, 'point')} in {steps} steps."


def _other_output(trace: Trace) -> str | None:
    assert trace.output is not None
    assert trace.output.x is not None
    claimed, asked = floats(trace.output.x), trace.output.kind
    points = {kind: outputs(replace(trace, output=Output(kind)))[0] for kind in OUTPUTS}
    misses = {kind: _misses([claimed], [*map(floats, points[kind])])[0] for kind in OUTPUTS}
    kinds = " and ".join(kind for kind in OUTPUTS if misses[kind] < _CLOSE * misses[asked])
    if kinds:
        return f'the output is the {kinds} point of its steps, where case.output asks for "{asked}"'
    return None


@dataclass(frozen=True)
class _Rule:
    """A way to move v."""

    update: str
    along_v: bool = False
    sign: int = 1
    weighted: bool = True
    projected: bool = True
    restart: str = "as asked"


def _mistaken_rules(update: str) -> dict[_Rule, str]:
    [other] = set(UPDATES) - {update}
    return {
        _Rule(other): f'v moves by the {other} update; pass update="{other}" to case.trace',
        _Rule(update, along_v=True): "v moves along F(v), where it should move along F(x)",
        _Rule(other, along_v=True): "v moves along F(v), where it should move along F(x)",
        _Rule(update, sign=-1): "v moves along +F(x), where it should move along −F(x)",
        _Rule(update, weighted=False): "v moves by F(x) without the factor λ",
        _Rule(update, projected=False): "v is not projected on the set",
        _Rule(update, restart="never"): (
            "the method does not restart when its case asks it to; if it has no restarts, pass "
            "restarts=False to assert_sound"
        ),
        _Rule(update, restart="keeps s"): "a restart keeps the dual variable s",
        _Rule(update, restart="from last"): "a restart begins at the last x, not at the average",
    }


def _length(x: Floats) -> float:
    return float(np.linalg.norm(x))


def _misses(points: list[Floats], others: list[Floats]) -> list[float]:
    """How far each point is from the nearest of the others."""
    if not others:
        return [np.inf] * len(points)
    return [float(np.linalg.norm(np.array(others) - x, axis=1).min()) for x in points]


class _Walk:
    """A failing run in floats, up to the second step after its first illegal one."""

    def __init__(self, failure: Judgement) -> None:
        assert failure.report is not None
        self.trace, self.own = failure.stated, Oracle(failure.stated.problem, True)
        illegal = failure.report.illegal_steps
        self.steps = self.trace.steps[: illegal[0].step + 2 if illegal else None]
        self.asked = [floats(x) for x in failure.case.oracle.calls.of_order(0)]
        self.x = [floats(step.x) for step in self.steps]
        self.weights = [float(step.weight or 0) for step in self.steps]
        self.v = self._centres(_Rule(self.trace.update))

    def mistakes(self) -> Iterator[str]:
        """The wrong rules whose centres F was asked at, although nothing else explains that."""
        for rule, cause in _mistaken_rules(self.trace.update).items() if self.asked else ():
            centres = self._centres(rule)
            unexplained = max(_misses(centres, self.v + self.x))
            noise = max(*_misses(centres, self.asked), 1e-15 * max(map(_length, centres)))
            if noise < _CLOSE * unexplained:
                yield cause

    def shortness(self) -> int:
        """The power of ten by which L would have to fall for the first λ to be long enough."""
        trace, p = self.trace, self.trace.order
        r = _length(self.x[0] - self.v[0])
        size = self.weights[0] * float(trace.lipschitz) * r ** (p - 1) / factorial(p)
        least = float(trace.contract.step if trace.contract else trace.variant.window[0])
        return 10 ** round(log10(least / size)) if 1e-99 < size < least else 1

    def _centres(self, rule: _Rule) -> list[Floats]:
        origin = total = v = floats(self.trace.problem.start)
        centres, first, restart = [], 0, self.trace.restart
        for k, (step, x, weight) in enumerate(zip(self.steps, self.x, self.weights, strict=True)):
            if step.restart and restart and rule.restart != "never":
                start = self.x[k - 1]
                if restart.output == "average" and rule.restart != "from last":
                    start = np.average(self.x[first:k], axis=0, weights=self.weights[first:k])
                total = start + (total - origin) * (rule.restart == "keeps s")
                origin, first, v = start, k, self.own.project(total)
            centres.append(v)
            pull = self.own.derivative(v if rule.along_v else x, 0)
            total = (total if rule.update == "dual" else v) - pull * (
                rule.sign * (weight if rule.weighted else 1)
            )
            v = self.own.project(total) if rule.projected else total
        return centres
