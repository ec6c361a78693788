"""Run a user's method on one case, and keep what it yields as exact numbers."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from numbers import Rational
from random import Random
from typing import Any

import mpmath
import numpy as np
from flint import fmpq

from instances import errors
from instances.arithmetic.numerals import counted
from instances.arithmetic.reals import ZERO, Point, dyadic, precision
from instances.errors import InputError, quoted
from instances.reading.tables import is_list
from lemmas.certify.recorded.trace import FLOAT64_ROUNDING, Record, read_record, records_of
from lemmas.certify.trace import Step, Trace
from perseus_verify.driver.interface import Run, Runnable
from perseus_verify.harness.case import Case, NoConstant
from perseus_verify.harness.oracle import Array, is_number
from perseus_verify.harness.patience import Impatient, patient
from perseus_verify.harness.rounding import Scale
from perseus_verify.running import run

_SPARE_BITS = 13  # a recorded number may be wrong in so many of its last bits


@dataclass
class Yielded:
    """The steps up to the first `fault`. `error` is the exception behind that, if there is one."""

    case: Case
    records: list[Record] = field(default_factory=list)
    rounding: fmpq = ZERO  # of the coarsest kind of number that was yielded
    fault: str | None = None
    error: BaseException | None = None
    broke_down: bool = False  # at a solution, where it could have stopped
    ends_early: str | None = None  # why, if it does so away from a solution

    @cached_property
    def _scale(self) -> Scale:
        return Scale.of(self.case.problem)

    def is_solved_at(self, x: Point) -> bool:
        with precision(128):
            return self._scale.is_solved(x)

    def first_solved(self, steps: Sequence[Step]) -> int | None:
        return next((k for k, step in enumerate(steps, 1) if self.is_solved_at(step.x)), None)

    def is_solved(self) -> bool:
        """At the last step's point, or at the last one where F was asked for."""
        last = self.records[-1].x if self.records else self.case.problem.start
        return any(map(self.is_solved_at, (last, *[*self.case.oracle.calls.points][-1:])))

    def take(self, step: object, is_live: bool) -> bool:
        """Whether the run goes on."""
        number, calls = len(self.records) + 1, len(self.case.oracle.calls)
        with errors.field(f"what the method yielded at step {number}"):
            if isinstance(step, Mapping):
                if "calls" in step:
                    raise InputError("'calls' is counted for you; choose another name")
                step = {name: _plain(value) for name, value in step.items()}
                if lost := [n for n, value in step.items() if not all(map(is_number, _all(value)))]:
                    self._lose(step, lost, number)
                    return False
                entries = (entry for value in step.values() for entry in _all(value)[:1])
                self.rounding = max([self.rounding, *map(_rounding, entries)])
                step |= {"calls": calls} if is_live else {}
            self.records.append(read_record(self.case.problem, step))
        return True

    def _lose(self, step: Mapping[str, Any], lost: list[str], number: int) -> None:
        """A step of length 0 has no λ, and at F = 0 there is no step. Neither is a mistake."""
        self.fault = f"At step {number} the method yields NaN or infinity for {quoted(lost[0])}."
        vectors = [name for name, value in step.items() if is_list(value)]
        own = "x" if "x" in step else next(iter(vectors), None)
        if own in vectors and own not in lost:
            x = read_record(self.case.problem, {"x": step[own]}).x
            self.broke_down = self.is_solved_at(x)
        elif self.is_solved():
            asked = [*self.case.oracle.calls.points][-1:]
            self.broke_down = any(not any(self.case.oracle.tensor(x, 0)) for x in asked)
            self.fault += " The run had reached a solution, and may return there."

    def crash(self, error: BaseException) -> None:
        self.error, number = error, len(self.records) + 1
        self.fault = f"At step {number} the method raises {type(error).__name__}: {error}"[:400]
        is_numerical = isinstance(error, ArithmeticError | ValueError | RuntimeError)
        self.broke_down = is_numerical and not isinstance(error, InputError) and self.is_solved()
        if self.case.arithmetic == "exact" and isinstance(error, TypeError):
            self.fault += '\nIts case gives mpmath numbers. For floats, pass arithmetic="float64".'


class _Unreadable(BaseException):
    """It carries an InputError about a step past the handler of the method's own errors."""


def run_yielding(method: Any, case: Case, patience: float) -> Yielded:
    """Raises NoConstant if the problem lacks a constant that the method asks for."""
    found, progress = Yielded(case), [time.monotonic()]
    watched = patient(patience, lambda: progress[0])
    try:
        with np.errstate(all="ignore"), mpmath.workprec(mpmath.mp.prec), watched:
            made = _started(method, case)
            if isinstance(made, Run | Trace):
                found, made = _of_trace(found, made), []
            is_live = isinstance(made, Iterator)  # a finished list says nothing about calls
            for step in islice(made if is_live or isinstance(made, list) else (), case.steps):
                try:
                    if not found.take(step, is_live):
                        break
                except InputError as error:
                    raise _Unreadable(error) from None
                progress[0] = time.monotonic()
    except _Unreadable as carried:
        raise carried.args[0] from None
    except NoConstant:
        raise
    except Impatient:
        found.fault = (
            f"The method never yields step {len(found.records) + 1}: it was stopped after "
            f"{patience:g} seconds. If it needs that long, raise `patience`."
        )
        found.error = Impatient()
    except (Exception, SystemExit) as error:
        found.crash(error)
    if not (found.records or found.fault or found.is_solved_at(case.problem.start)):
        found.fault = 'The method never yields. End each step with, say, yield {"x": x}.'
    if not found.fault and len(found.records) < case.steps and not found.is_solved():
        found.ends_early = (
            f"the method stops after {len(found.records)} of {counted(case.steps, 'step')}. If it "
            "has a fixed length, pass that as max_steps"
        )
    return found


def noise(case: Case, seed: int) -> Callable[[Point], Array]:
    """A function of the point, of the size of a few rounding errors in F."""
    force = Scale.of(case.problem).force

    def at(x: Point) -> Array:
        bits = 53 if case.arithmetic == "float64" else int(mpmath.mp.prec)
        random, unit = Random(repr((seed, x))), force * dyadic(1, -bits - 7)
        return case.oracle.array([unit * random.randint(-1024, 1024) for _ in x])

    return at


def _started(method: Any, case: Case) -> Any:
    if isinstance(method, Runnable):
        return run(case.problem, case.order, case.steps, method=method, lipschitz=case.lipschitz)
    return method(case)


def _of_trace(found: Yielded, made: Run | Trace) -> Yielded:
    """A method that returns its trace has recorded x and lam. A built-in one's are exact."""
    if isinstance(made, Run):
        return replace(found, records=records_of(made.attempted()))
    found.records, is_float = records_of(made), found.case.arithmetic == "float64"
    found.rounding = FLOAT64_ROUNDING if is_float else _rounding(mpmath.mpf(1))
    found.fault, found.broke_down = next(iter(found.case.not_finite), (None, False))
    return found


def _plain(value: Any) -> object:
    """Other libraries' arrays and scalars as lists and numbers."""
    if isinstance(value, mpmath.matrix):
        return list(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _all(value: Any) -> list[object]:
    return list(value) if is_list(value) else [value]


def _rounding(number: object) -> fmpq:
    if hasattr(number, "_mpf_"):
        return dyadic(1, _SPARE_BITS - max(53, int(mpmath.mp.prec)))
    return ZERO if isinstance(number, Rational) else FLOAT64_ROUNDING
