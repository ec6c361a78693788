"""The swappable parts of the method, and what a run returns."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal

from instances.arithmetic.numerals import fraction, integer
from instances.arithmetic.reals import Point
from instances.errors import MAX_DIGITS, InputError, field, quoted
from instances.reading.tables import choice
from lemmas.certify.contract import UPDATES
from lemmas.certify.trace import Step, Trace
from lemmas.certify.variant import VariantLike
from perseus_verify.method.arrays import Array
from perseus_verify.method.subproblem import Subproblem
from perseus_verify.method.subproblem_solvers import SOLVERS

# Where in its window each named rule puts λ.
STEP_SIZES = {"longest": Fraction(1), "middle": Fraction(1, 2), "shortest": Fraction(0)}

Status = Literal[
    "finished", "solved", "undefined", "solver-failed", "precision-cap", "rejected", "interrupted"
]


@dataclass(frozen=True, kw_only=True)
class Method:
    """A variant of Perseus. The defaults are the paper's Algorithm 1 with exact subproblems.

    variant     "paper", "tuned", "adaptive", a TOML file, or a dict with some of
                `regularization`, `inexactness` and `window`
    solver      "exact", "inexact", "mirror-prox", "adversarial", or a function (subproblem) → x
    step_size   "longest", "middle", "shortest", or a function (subproblem, x) → λ
    step        a function (subproblem) → (x, λ), in place of the two above
    digits      the starting precision, which rises as the steps shorten
    max_digits  its cap; by default 5,000, or `digits` if that is more
    update      "dual", the paper's, or "extragradient", which moves v to P(v − λF(x))
    """

    variant: VariantLike = "paper"
    solver: str | Callable[[Subproblem], Iterable[Any]] = "exact"
    step_size: str | Callable[[Subproblem, Array], Any] = "longest"
    step: Callable[[Subproblem], tuple[Iterable[Any], Any]] | None = None
    digits: int = 50
    max_digits: int | None = None
    update: str = "dual"

    def __post_init__(self) -> None:
        for name, choices in (("solver", SOLVERS), ("step_size", STEP_SIZES)):
            if not callable(value := getattr(self, name)):
                with field(name):
                    object.__setattr__(self, name, choice(value, choices))
        with field("update"):
            object.__setattr__(self, "update", choice(self.update, UPDATES))
        if not (self.step is None or callable(self.step)):
            raise InputError(f"step: expected a function, got {quoted(self.step)}")
        with field("digits"):
            object.__setattr__(self, "digits", integer(self.digits, 5, MAX_DIGITS))
        if self.max_digits is not None:
            with field("max_digits"):
                cap = integer(self.max_digits, self.digits, MAX_DIGITS)
            object.__setattr__(self, "max_digits", cap)

    @property
    def is_adaptive(self) -> bool:
        return str(self.variant).lower() == "adaptive"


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
