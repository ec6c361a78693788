"""What a method must offer, what it is asked for, and what a run returns."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, ClassVar, Literal

from flint import fmpq

from instances.arithmetic.numerals import fraction, integer
from instances.arithmetic.reals import Point
from instances.errors import MAX_DIGITS, MAX_ORDER, field
from instances.problem import Problem
from lemmas.certify.report import Snap
from lemmas.certify.trace import Step, Trace

if TYPE_CHECKING:
    from perseus_verify.driver.loop import Driver

Status = Literal[
    "finished", "solved", "undefined", "solver-failed", "precision-cap", "rejected", "interrupted"
]


@dataclass(frozen=True)
class Request:
    """The arguments of `run` that a method reads for itself, or refuses."""

    problem: Problem
    order: int
    lipschitz: fmpq | None = None
    output: str | None = None
    restart: str | None = None
    restart_length: str | int = "proof"
    mu: object = None
    steps: int = 1  # that are planned, for a method that must know them beforehand


class Runnable(ABC):
    """A method with its options, which are the fields of a frozen dataclass."""

    name: ClassVar[str]
    orders: ClassVar[range] = range(1, MAX_ORDER + 1)
    digits: int
    max_digits: int | None

    def __post_init__(self) -> None:
        with field("digits"):
            object.__setattr__(self, "digits", integer(self.digits, 5, MAX_DIGITS))
        if self.max_digits is not None:
            with field("max_digits"):
                cap = integer(self.max_digits, self.digits, MAX_DIGITS)
            object.__setattr__(self, "max_digits", cap)

    @abstractmethod
    def begin(self, request: Request) -> "Driver":
        """A run that has taken no step yet."""

    def steps_within(self, calls: int) -> int:
        """The steps to plan, if the run will be stopped after so many calls."""
        return calls

    @staticmethod
    @abstractmethod
    def snapped(trace: Trace, tolerance: fmpq) -> tuple[Trace, Snap]:
        """A floating-point trace of this method, moved onto a nearby legal one."""

    @staticmethod
    @abstractmethod
    def settings(trace: Trace) -> tuple[dict[str, object], list[str]]:
        """What a report says about a trace's own settings, as JSON keys and as lines."""


@dataclass(frozen=True)
class Run:
    """`trace` holds only steps that were certified legal. `message` explains the `status`."""

    status: Status
    message: str
    trace: Trace
    point: Point  # the output
    rejected: Step | None = None  # what a user's function gave for the step that was refused

    @property
    def x(self) -> tuple[Fraction, ...]:
        """The output, exactly."""
        return tuple(map(fraction, self.point))

    @property
    def iterates(self) -> list[tuple[Fraction, ...]]:
        """x_1, x_2 and so on."""
        return [tuple(map(fraction, step.x)) for step in self.trace.steps]

    def attempted(self) -> Trace:
        """The trace with the step that was refused, so that the checker can say what is wrong."""
        if self.rejected is None:
            return self.trace
        return replace(self.trace, steps=[*self.trace.steps, self.rejected], output=None)

    def __repr__(self) -> str:
        return f"<Run {self.status}: {self.message}>"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a run. `run` holds the steps so far."""

    def __init__(self, run: Run) -> None:
        super().__init__(run.message)
        self.run = run

    def __reduce__(self) -> tuple[type["Interrupted"], tuple[Run]]:
        return type(self), (self.run,)
