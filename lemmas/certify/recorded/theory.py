"""Hold a recorded run to its own formulas, each at every step where its indices exist."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from flint import fmpq

from instances.arithmetic.numerals import fraction, short_text
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    add,
    is_finite,
    midpoints,
    norm,
    precision,
    scale,
    subtract,
    widen,
)
from instances.errors import InputError, quoted
from instances.problem import Problem
from instances.sets.base import unit_vector
from lemmas.certify.checker import Moment, Theory
from lemmas.certify.perseus.move import Move
from lemmas.certify.perseus.outputs import residue_bound
from lemmas.certify.premises import Premise, Premises, Visit, Watch
from lemmas.certify.recorded.trace import ASSUMPTIONS, RecordedTrace
from lemmas.certify.report import Report
from lemmas.certify.variant import paper
from lemmas.certify.verdict import Condition, Tally
from lemmas.claims.stated import Frame, Statement
from lemmas.terms.evaluation import Absent, Evaluation, Setting
from lemmas.terms.sides import Sides

_PROBED_AXES = 50


class _Unrecorded(Absent):
    """A step lacks a name that other steps have."""


class RecordedTheory(Theory):
    def __init__(self, premises: Premises, exact: bool) -> None:
        trace = premises.facts.trace
        assert isinstance(trace, RecordedTrace)
        if not trace.steps:
            raise InputError("steps: there are none, so no formula can be checked")
        self.trace, self._premises, self._exact = trace, premises, exact
        self._rules, self.claims = trace.stated
        self.rule_tallies = {name: Tally(lenient=bool(trace.rounding)) for name in self._rules}
        self._absent: dict[str, str] = {}
        self._gaps: dict[str, str] = {}  # where a formula is silent, perhaps against expectation
        self._first_order = Watch()
        self.always_shown = ("smoothness", ASSUMPTIONS[trace.assume][0])

    def moments(self) -> Iterator[Moment]:
        trace, premises = self.trace, self._premises
        monotone = "monotonicity" in ASSUMPTIONS[trace.assume]
        setting = Setting(trace.problem, trace.order, self._exact, monotone)
        start = trace.problem.start
        constants = {
            **{"p": fmpq(trace.order), "L": trace.lipschitz, "L1": self._L1, "mu": self._mu},
            **{"D^2": setting.diameter_squared, "x0": start, "star": premises.star},
            "R": lambda: norm(subtract(start, premises.star())),
        }
        language = [*self._rules.values(), *self.claims.values()][0].language
        columns = {name: partial(self._recorded, name) for name in language.recorded}
        values, before = Evaluation(setting, constants, columns, len(trace.steps)), start
        self._look_at_zero(Frame(language, values, 0))
        for k, step in enumerate(trace.steps, 1):
            frame, visit = Frame(language, values, k), self._visit(k, before, step.x)
            before = visit.x if visit else before
            rules = [self._held(name, rule, frame) for name, rule in self._rules.items()]
            yield Moment(
                k, filter(None, rules), None, visit, ((name, frame) for name in self.claims)
            )

    def _look_at_zero(self, frame: Frame) -> None:
        """A formula in k + 1 leaves step 1 out. That may be meant, so it is no failure."""
        indices = self.trace.formulas.indices_in
        has_own_rule = any(
            i.value == 1 for rule in self._rules.values() for i in indices(rule.text)
        )
        for name, statement in {**({} if has_own_rule else self._rules), **self.claims}.items():
            with suppress(Absent):
                looks_ahead = any(index.op == "+" for index in indices(statement.text))
                if looks_ahead and frame.decide(statement) is False:
                    self._gaps[name] = "it is held from k = 1 on, and would fail at k = 0"

    def _sides(self, name: str, statement: Statement, frame: Frame) -> list[Sides]:
        try:
            return frame.sides(statement)
        except _Unrecorded as absent:
            self._gaps.setdefault(name, f"it is not held at step {frame.k}, since {absent}")
            raise

    def sides(self, claim: str, frame: Frame) -> list[Sides]:
        return self._sides(claim, self.claims[claim], frame)

    def note(self, claim: str) -> str:
        return self._gaps.get(claim, "")

    def _L1(self) -> fmpq:
        if not (L1 := self.trace.L1 or (self.trace.lipschitz if self.trace.order == 1 else None)):
            raise Absent("the trace has no L1")
        return L1

    def _mu(self) -> fmpq:
        if len(ASSUMPTIONS[self.trace.assume]) == 1:
            raise Absent('mu needs a family that has one, such as assume = "strongly-monotone"')
        return self._premises.mu()

    @cached_property
    def _columns(self) -> dict[str, dict[int, Any]]:
        """Each name's values by step, as the balls that they stand for."""
        rounding, start = self.trace.rounding, self.trace.problem.start
        columns: dict[str, dict[int, Any]] = {}
        sizes: dict[str, fmpq] = {}
        for k, values in enumerate(self.trace.records, 1):
            for name, value in values.items():
                if isinstance(value, fmpq):
                    radius = ZERO if name == "calls" else rounding * abs(value)
                    columns.setdefault(name, {})[k] = widen(value, radius)
                    continue
                size = sizes.get(name) or max(map(abs, start))
                sizes[name] = size = max(size, *map(abs, value))
                error = widen(ZERO, rounding * size)
                columns.setdefault(name, {0: start})[k] = tuple(t + error for t in value)
        return columns | {"calls": {0: ZERO} | columns.get("calls", {})}

    def _recorded(self, name: str, k: int) -> Any:
        if (value := self._columns[name].get(k)) is None:
            steps = len(self.trace.steps)
            if 1 <= k <= steps:
                raise _Unrecorded(f"step {k} did not yield {quoted(name)}")
            raise Absent(
                f"an index of {name} is out of range, as the steps count from 1 to {steps}"
            )
        return value

    def _held(self, name: str, rule: Statement, frame: Frame) -> Condition | None:
        try:
            found = self._sides(name, rule, frame)
        except Absent as absent:
            self._absent[name] = str(absent)
            return None

        def detail() -> str:
            sides = next(each for each in found if each.decide() is False)
            small, large = (short_text(side, 12) for side in (sides.from_below, sides.large))
            apart = short_text(sides.from_below - sides.large, 3)
            text = f"{rule.text!r} has {small} against {large}, which is off by {apart}"
            looks_back = any(i.op == "-" for i in self.trace.formulas.indices_in(rule.text))
            return text + "; at index 0, every vector is x0" * (looks_back and frame.k == 1)

        return Condition(name, self.rule_tallies[name].add(frame.k, *found), detail)

    @cached_property
    def _is_settled(self) -> bool:
        """Whether every premise is known on all of X, so that no test could refute one."""
        facts, (mu, order) = self._premises.facts, self.trace.growth
        *_, last = names = ASSUMPTIONS[self.trace.assume]
        grows = len(names) == 1 or (mu and facts.growth(mu, order, last.endswith("monotonicity")))
        is_built = facts.known.by_construction and facts.known.solution and "Minty" in names
        is_sure = is_built or facts.monotone in ("proved", "by construction")
        return bool(is_sure and grows and facts.smooth and not self._doubts_L1)

    @cached_property
    def _doubts_L1(self) -> bool:
        return bool(self.trace.L1) and not self._premises.facts.lipschitz(1, self._L1())

    def _visit(self, k: int, before: Point, x: Point) -> Visit | None:
        """Any two points of X may test a premise, so the exact numbers serve."""
        trace, problem = self.trace, self.trace.problem
        if self._is_settled:
            return None
        x = problem.X.nearby(x)
        if not all(map(is_finite, F_x := problem.F.value(x))):
            return None
        if self._doubts_L1:
            self._first_order.see(k, _fits(problem, 1, self._L1(), before, x))
        return Visit(x, F_x, _fits(problem, trace.order, trace.lipschitz, before, x))

    def needs(self, claim: str) -> Iterable[str]:
        first, *growth = ASSUMPTIONS[self.trace.assume]
        uses_L1 = self.trace.L1 and "L1" in self.trace.formulas.names_in(self.claims[claim].text)
        return "smoothness", first, *(growth if self.trace.mu else ()), *(["L1"] if uses_L1 else ())

    def own_premise(self, name: str) -> Premise:
        """A user's proof may use a premise anywhere in X, so a run can refute it and no more."""
        facts = self._premises.facts
        if name == "L1":
            found = self._first_order.premise(name, None, True, "F changes by more than L1 allows")
        else:
            found = self._premises[name]
        if found.standing in ("refuted", "fails"):
            # Another solution may meet the Minty condition, so only that one is not refuted.
            return found if name == "Minty" else replace(found, standing="refuted")
        if name in ("smoothness", "L1"):
            trace = self.trace
            order, L = (1, self._L1()) if name == "L1" else (trace.order, trace.lipschitz)
            proof = facts.lipschitz(order, L) if name == "L1" else facts.smooth
            if not proof and _is_too_small(trace.problem, order, L):
                return Premise(name, "refuted", f"beside the start, {short_text(L)} is too small")
            return Premise(name, proof or "assumed")
        return (
            found if found.standing in ("proved", "by construction") else Premise(name, "assumed")
        )

    def finish(self, report: Report, bits: int) -> Report:
        trace, rules = self.trace, {}
        for name, tally in self.rule_tallies.items():
            absent = None if tally.count else self.note(name) or self._absent[name]
            rules[name] = tally.result(name, absent, self.note(name))
        with precision(bits):
            residue = residue_bound(trace.problem, trace.steps[-1].x)
        x, formulas = tuple(map(fraction, trace.steps[-1].x)), trace.formulas.describe()
        return replace(report, x=x, residue=residue, rules=rules, formulas=formulas)


def _fits(problem: Problem, order: int, L: fmpq, v: Point, x: Point) -> bool | None:
    """Whether the Taylor remainder from v to x is within L r^p/p!."""
    expansion = problem.F.taylor(v, order - 1).value(h := subtract(x, v))
    return Move.alone(problem, paper(order), L, x, h, expansion).fits(problem.F.value(x))


def _is_too_small(problem: Problem, order: int, L: fmpq) -> bool:
    """A run may never move along the axis that shows it."""
    v, size = problem.start, max(ONE, *map(abs, problem.start))
    axes = (unit_vector(len(v), i) for i in range(min(len(v), _PROBED_AXES)))
    probes = (midpoints(add(v, scale(t, axis))) for axis in axes for t in (size, -size))
    return any(_fits(problem, order, L, v, problem.X.nearby(x)) is False for x in probes)
