"""Certified runs of any method whose rules and claims are formulas, in traces of format 3."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, NoReturn

from flint import fmpq

from instances.arithmetic.numerals import decimal_text
from instances.arithmetic.reals import ONE, ZERO, Point, at_most
from instances.bounds.lipschitz import default_lipschitz
from instances.errors import MAX_STEPS, InputError
from lemmas.certify.recorded.formulas import Formulas
from lemmas.certify.recorded.trace import Record, RecordedTrace, Value
from lemmas.certify.solution import is_solution, residue
from lemmas.certify.trace import Step, Trace
from lemmas.certify.variant import paper
from lemmas.claims.stated import Frame
from lemmas.terms.evaluation import Absent, Evaluation, Setting
from lemmas.terms.nodes import Shape
from perseus_verify.driver.certified import require_finite
from perseus_verify.driver.interface import Request, Runnable
from perseus_verify.driver.loop import Driver, NeedsPrecision
from perseus_verify.driver.near_solution import near_solution
from perseus_verify.subproblem.arrays import working_digits


@dataclass(frozen=True, kw_only=True)
class Recording(Runnable):
    """A subclass says what a step `records`, states its `formulas`, and proposes each `step`.

    The rules may use p, L, D and x0, and no later step. The point `x` lies in X, and is the output.
    """

    records: ClassVar[Mapping[str, Shape]]
    formulas: ClassVar[Formulas]
    assume: ClassVar[str] = "monotone"
    asks_at: ClassVar[str] = "x"  # the recorded point at which a step has evaluated F
    room: ClassVar[fmpq] = ONE  # the trace's L over the problem's

    digits: int = 50
    max_digits: int | None = None

    @abstractmethod
    def step(self, run: "Recorder") -> Mapping[str, Value]:
        """The next step's values, as rationals. It is asked again if they have no certificate."""

    def stated(self, request: Request, last: int) -> Formulas:
        """For a run whose output is that of step `last`."""
        return self.formulas

    def begin(self, request: Request) -> Driver:
        problem, order = request.problem, request.order
        if order not in self.orders:
            orders = " to ".join(map(str, dict.fromkeys((self.orders[0], self.orders[-1]))))
            raise InputError(f"order: the {self.name} method has order {orders}, got {order}")
        if not problem.X.bounded:
            raise InputError(f"set: it is unbounded, and the {self.name} method needs bounds")
        if request.restart is not None:
            raise InputError(f"restart: the {self.name} method has no restarts")
        if request.output not in (None, "last"):
            raise InputError(f"output: the {self.name} method has only last")
        L = self.room * (request.lipschitz or default_lipschitz(problem, order))
        formulas = self.stated(request, request.steps)
        blank = RecordedTrace(
            problem,
            paper(order),
            L,
            (),
            rounding=ZERO,
            method=self.name,
            assume=self.assume,
            formulas=formulas,
        )
        return Recorder(blank, self, request)

    @staticmethod
    def snapped(trace: Trace, tolerance: fmpq) -> NoReturn:
        raise InputError("snap: a trace of format 3 allows for rounding by its key `rounding`")

    @staticmethod
    def settings(trace: Any) -> tuple[dict[str, object], list[str]]:
        exactly = f"to within {decimal_text(trace.rounding, 2)}" if trace.rounding else "exactly"
        line = f"for {trace.assume} problems; the values are recorded {exactly}"
        keys = {"method": trace.method, "assume": trace.assume}
        return keys, [f"method: {trace.method}, {line}" if trace.method else line]


class Recorder(Driver):
    """It keeps a step only if the method's own rules are certified for it."""

    def __init__(self, blank: RecordedTrace, method: Recording, request: Request) -> None:
        super().__init__(blank, method)
        self.method, self.order, self.L = method, blank.order, blank.lipschitz
        self._rules = blank.formulas.stated(method.records).rules
        self._language = next(iter(self._rules.values())).language
        self._request = request
        self._records: list[Mapping[str, Value]] = []
        with working_digits(self.digits):
            self._evaluate_anew()
            if is_solution(self.problem, self.problem.start):
                self.solved = "the start is a solution"

    def __getitem__(self, formula: str) -> Any:
        """An enclosure of a term such as "v" or "x[k-1]", where k is the step to be taken."""
        return self._values.at(len(self.steps) + 1)[self._language.term(formula)]

    def _evaluate_anew(self) -> None:
        setting = Setting(self.problem, self.order, exact=False)
        constants = {
            **{"p": fmpq(self.order), "L": self.L},
            **{"D^2": setting.diameter_squared, "x0": self.problem.start},
        }
        columns = {name: partial(self._recorded, name) for name in self.method.records}
        self._values = Evaluation(setting, constants, columns, MAX_STEPS)

    def _recorded(self, name: str, k: int) -> Value:
        if 1 <= k <= len(self._records):
            return self._records[k - 1][name]
        if k == 0 and self.method.records[name] == "vector":
            return self.problem.start
        raise Absent(f"there is no {name}[{k}]")

    def attempt(self, risen: bool) -> Step | None:
        k = len(self.steps) + 1
        if risen:
            del self._records[k - 1 :]
            if self._is_nearly_solved():
                return None
            self._evaluate_anew()
        self._records.append(values := self.method.step(self))
        x: Any = values["x"]
        asked: Any = values[self.method.asks_at]
        require_finite(self.problem, F_x := self._values.setting.F(asked))
        for name, rule in self._rules.items():
            try:
                met = Frame(self._language, self._values, k).decide(rule)
            except Absent:
                continue
            if not met:
                self.advice = f"raise max_digits, unless it breaks the rule {name}"
                raise NeedsPrecision
        self._values.forget(k - 2)
        if asked == x and at_most(self.problem.X.residue(F_x, x), ZERO):
            self.solved = f"step {k} is on a solution"
        return Record(x, None, values=values)

    def at_the_cap(self) -> None:
        with working_digits(2 * self.digits):
            self._is_nearly_solved()

    def _is_nearly_solved(self) -> bool:
        """Fast convergence would use up any precision, so a run ends once it has its digits."""
        x = self.output()[1]
        if near_solution(self.problem, x, x, self.method.digits):
            bound = decimal_text(residue(self.problem, x), 3, "up")
            self.solved = f"step {len(self.steps)} is a solution to within a residue of {bound}"
        return bool(self.solved)

    def in_output(self, step: Any) -> Step:
        """`compare` averages with the weights `lam`, if there are any."""
        return Step(step.x, step.values.get("lam", ONE), restart="lam" not in step.values)

    def output(self) -> tuple[Trace, Point]:
        trace: Any = self.trace()
        if self.solved:
            trace = replace(trace, formulas=self.method.stated(self._request, len(self.steps)))
        return trace, self.steps[-1].x if self.steps else self.problem.start
