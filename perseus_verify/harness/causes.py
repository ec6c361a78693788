"""Guess which mistake made a run fail. This is in floats, and it decides no verdict.

The evidence is the points at which the method asked its case for F and for the Jacobian, and how
well its steps fit a model with another Jacobian.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import factorial

import numpy as np
from scipy.optimize import minimize_scalar

from instances.arithmetic.numerals import counted
from instances.arithmetic.reals import precision, subtract
from instances.reading.tables import vector
from lemmas.certify.contract import UPDATES
from lemmas.certify.outputs import outputs
from lemmas.certify.trace import OUTPUTS, Output, Trace
from perseus_verify.harness.judging import Judgement
from perseus_verify.harness.oracle import Floats, Oracle, floats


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


def likely_cause(judgement: Judgement) -> str | None:
    if not judgement.report:
        return None
    with np.errstate(all="ignore"), precision(128):
        if judgement.report.illegal_steps:
            return next(_Run(judgement).causes(), None)
        return _other_output(judgement.stated) if judgement.report.output_correct is False else None


def _other_output(trace: Trace) -> str | None:
    assert trace.output is not None
    assert trace.output.x is not None
    claimed, asked = floats(trace.output.x), trace.output.kind

    def miss(kind: str) -> float:
        true = outputs(replace(trace, output=Output(kind)))[0]
        return min(_length(floats(x) - claimed) for x in true)

    misses = {kind: miss(kind) for kind in OUTPUTS}
    kind = min(misses, key=misses.__getitem__)
    if misses[kind] < misses[asked] / 10**6:
        return f'the method returns the {kind} point, where case.output asks for "{asked}"'
    return None


def _length(x: Floats) -> float:
    return float(np.linalg.norm(x))


def _misses(points: list[Floats], others: list[Floats]) -> list[float]:
    """How far each point is from the nearest of the others."""
    if not others:
        return [np.inf] * len(points)
    return [float(np.linalg.norm(np.array(others) - x, axis=1).min()) for x in points]


class _Run:
    """The steps up to the first illegal one, which is the last."""

    def __init__(self, judgement: Judgement) -> None:
        assert judgement.report is not None
        illegal, self.trace = judgement.report.illegal_steps, judgement.stated
        self.broken = {step.condition for step in illegal if step.step == illegal[0].step}
        self.steps = self.trace.steps[: illegal[0].step]
        self.theirs, self.own = judgement.case.oracle, Oracle(self.trace.problem, True)
        self.x = [floats(step.x) for step in self.steps]
        self.weights = [float(step.weight or 0) for step in self.steps]
        self.v = self._centres(_Rule(self.trace.update))
        self.r = [_length(x - v) for x, v in zip(self.x, self.v, strict=True)]

    def causes(self) -> Iterator[str]:
        if "feasible" in self.broken and not self.theirs.has_projected:
            yield 'the method never projects; if it is for the whole space, pass sets=["free"]'
        yield from self._wrong_centres()
        yield from self._wrong_order()
        if self.trace.order > 1 and self.broken & {"descent", "subproblem", "step"}:
            yield from self._wrong_jacobian()
            yield from self._stale_jacobian()
        yield from self._wrong_scale()
        yield from self._long_weight()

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

    def _asked(self, order: int) -> list[Floats]:
        return [floats(x) for x in self.theirs.calls.of_order(order)]

    def _wrong_centres(self) -> Iterator[str]:
        """A rule is the method's if F was taken at its centres, and the right ones would not do."""
        asked = self._asked(0)
        missing = max(_misses(self.v, asked))
        for rule, cause in _mistaken_rules(self.trace.update).items() if asked else ():
            centres = self._centres(rule)
            difference = max(missing, *_misses(centres, self.v + self.x))
            if difference > max(max(self.r) / 10**9, 1000 * max(_misses(centres, asked))):
                yield cause

    def _wrong_order(self) -> Iterator[str]:
        p = self.trace.order
        if self.theirs.calls and (own := max(map(max, self.theirs.calls.points.values())) + 1) != p:
            yield (
                f"the method takes the derivatives of a method of order {own}, and this case has "
                f"order {p}; if it is only for order {own}, pass orders=[{own}] to assert_sound"
            )

    def _fresh(self) -> list[int]:
        """The steps at whose centre the method took the Jacobian."""
        misses = zip(_misses(self.v, self._asked(1)), self.r, strict=True)
        return [k for k, (miss, r) in enumerate(misses) if miss < r / 1000 < np.inf]

    def _wrong_scale(self) -> Iterator[str]:
        trace, p = self.trace, self.trace.order
        stiffness = float(trace.lipschitz) * self.r[-1] ** (p - 1) / factorial(p)
        error = float(trace.contract.jacobian_error) if trace.contract else 0
        size = self.weights[-1] * (stiffness + error)
        least = float(trace.contract.step if trace.contract else trace.variant.window[0])
        if len(self.steps) == 1 and 0 < size < least / 20:
            yield (
                f"λ is too short by a factor of {least / size:.2g}, as it is when the method runs "
                "with an L that much larger than case.lipschitz"
            )

    def _misfit(self, k: int, transposed: bool) -> float:
        """How far x_k is from solving its subproblem, with the regularisation that fits best."""
        x, v, problem = self.x[k], self.v[k], self.trace.problem
        centre, jacobian = vector(v, len(v)), self.own.derivative(v, 1)
        taylor = problem.F.taylor(centre, self.trace.order - 1)
        model = floats(taylor.value(subtract(self.steps[k].x, centre)))
        model = model + (jacobian.T - jacobian) @ (x - v) * transposed
        t = self.r[k] / (_length(model) + _length(jacobian) * self.r[k])

        def residual(share: float) -> float:
            return _length(x - self.own.project(x - t * model - share * (x - v))) / self.r[k]

        return float(minimize_scalar(residual, bounds=(0, 2), options={"xatol": 1e-10}).fun)

    def _wrong_jacobian(self) -> Iterator[str]:
        fresh = self._fresh()[-5:]
        right, transposed = (sum(self._misfit(k, flag) for k in fresh) for flag in (False, True))
        if right > 1e-6 and transposed < right / 4:
            yield "the steps solve a model whose Jacobian is transposed"

    def _stale_jacobian(self) -> Iterator[str]:
        fresh = self._fresh()
        if not fresh or (age := len(self.steps) - 1 - fresh[-1]) == 0:
            return
        change = self.own.derivative(self.v[-1], 1) - self.own.derivative(self.v[fresh[-1]], 1)
        error = self.weights[-1] * _length(change @ (self.x[-1] - self.v[-1]))
        if error > (self.r[-1] / 100 if self.trace.contract else 0):
            how = "was never refreshed" if fresh == [0] else "is stale"
            yield f"the Jacobian {how}: it was taken {counted(age, 'step')} before this one"

    def _long_weight(self) -> Iterator[str]:
        if not (self.trace.contract and self.broken == {"descent"}):
            return
        x, v, pull = self.x[-1], self.v[-1], self.own.derivative(self.x[-1], 0)

        def gains_enough(weight: float) -> bool:
            assert self.trace.contract is not None
            following = self.own.project(v - weight * pull)
            gain = _length(following - v) ** 2 / 2 - weight * float(pull @ (x - following))
            return gain >= float(self.trace.contract.descent) * self.r[-1] ** 2

        for factor in np.geomspace(1.1, 1e6, 150) if not gains_enough(self.weights[-1]) else ():
            if gains_enough(self.weights[-1] / factor):
                yield f"λ is too long for this step: divided by {factor:.2g}, it would gain enough"
