"""The problem as a method sees it in a duel: a chain that notes each point before it answers."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from instances.arithmetic.reals import Point, Vector
from instances.operators.chain import ChainOperator, Links, Rates
from instances.operators.directions import Directions
from perseus_verify.harness.calls import Calls, OutOfCalls
from perseus_verify.harness.case import Case
from perseus_verify.harness.oracle import Array, Oracle

MAX_IDLE = 10_000  # questions and yields in a row, with no new point among them


class Foul(BaseException):
    """It ends the duel with this message, and a method's `except Exception` does not swallow it."""


def same(x: Vector, y: Vector) -> bool:
    """The built-in methods ask at enclosures, and again at narrower ones of the same point."""
    return not any(x_i != y_i for x_i, y_i in zip(x, y, strict=True))


class Referee(ChainOperator):
    """`on_call` gets each new point and the number of those before it."""

    def __init__(
        self,
        links: Links,
        directions: Directions,
        calls: int,
        on_call: Callable[[Vector, int], None],
    ) -> None:
        super().__init__(links, directions)
        self.calls, self._on_call = calls, on_call
        self.asked: list[Vector] = []
        self.refused: Vector | None = None  # the point at which the method was stopped
        self.stop: Callable[[], None] = _out_of_calls
        self.idle_since, self._idle = time.monotonic(), 0

    def rates(self, x: Vector, orders: range) -> list[Rates]:
        if any(same(x, earlier) for earlier in reversed(self.asked)):
            self.note_idling()
        elif len(self.asked) < self.calls:
            self._on_call(x, len(self.asked))
            self.asked.append(tuple(x))
            self.idle_since, self._idle = time.monotonic(), 0
        else:
            self.refused = self.refused or tuple(x)
            self.stop()
        return super().rates(x, orders)

    def note_idling(self) -> None:
        self._idle += 1
        if self._idle > MAX_IDLE:
            raise Foul(
                f"it never stops: it yielded or asked again {MAX_IDLE:,} times without asking at "
                "a new point. End its loop when its point no longer moves"
            )

    def _unfinished(self) -> NoReturn:
        raise Foul("it read the problem's formulas, and in a duel it may only ask at points")

    formulas = describe = _unfinished


def _out_of_calls() -> NoReturn:
    raise OutOfCalls


class _Uncounted(Calls):
    """The referee counts, and hashing each long point again would take a quarter of a duel."""

    def add(self, point: Point, order: int) -> None:
        pass


class _StrictOracle(Oracle):
    def derivative(self, x: Iterable[Any], order: int) -> Array:
        answer = super().derivative(x, order)
        if answer.dtype == float and np.isnan(answer).all():
            raise Foul("it asked at a point with NaN or an infinity in it")
        return answer


@dataclass(frozen=True)
class RefereedCase(Case):
    """An ordinary case answers NaN with NaN, on which a method might go on for ever."""

    @cached_property
    def oracle(self) -> Oracle:
        oracle = _StrictOracle(self.problem, self.arithmetic == "float64")
        oracle.calls = _Uncounted()
        return oracle
