"""The precision policy: double the digits for as long as a step cannot be certified."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import TypeVar

from instances.progress import phase
from lemmas.certify.trace import Step
from lemmas.certify.variant import Variant
from perseus_verify.method.arrays import working_digits
from perseus_verify.method.parts import Method, Status
from perseus_verify.method.plain_subproblem import SolverFailure

DEFAULT_MAX_DIGITS = 5_000
_RETRIES = 2  # at higher precisions, before a step counts as illegal or undefined

T = TypeVar("T")


class Stop(Exception):
    """The step cannot be taken. `rejected` is what a user's function gave for it."""

    def __init__(self, status: Status, cause: str = "", rejected: Step | None = None) -> None:
        super().__init__(status, cause, rejected)
        self.status, self.cause, self.rejected = status, cause, rejected


class NeedsPrecision(Exception):
    """No certificate at this precision. `suspected` is the cause if more digits do not help."""

    def __init__(self, suspected: Stop | None = None) -> None:
        super().__init__(suspected)
        self.suspected = suspected


class PrecisionPolicy:
    def __init__(self, method: Method) -> None:
        self.digits = method.digits
        self.cap = method.max_digits or max(DEFAULT_MAX_DIGITS, method.digits)
        # The search for L has already tried again, with larger L.
        self._solver_retries = 0 if method.is_adaptive else 1

    def certified(self, attempt: Callable[[bool], T]) -> T:
        """The result of `attempt`, which is told whether the precision has just risen."""
        risen, faults = False, 0
        while True:
            try:
                shown = phase(f"trying {self.digits:,} digits") if risen else nullcontext()
                with working_digits(self.digits), shown:
                    return attempt(risen)
            except SolverFailure as failure:
                faults += 1
                if faults > self._solver_retries or self.digits >= self.cap:
                    raise Stop("solver-failed", str(failure)) from None
            except NeedsPrecision as need:
                faults += need.suspected is not None
                if need.suspected and (faults > _RETRIES or self.digits >= self.cap):
                    raise need.suspected from None
                if self.digits >= self.cap:
                    raise Stop("precision-cap") from None
            self.digits, risen = min(2 * self.digits, self.cap), True

    def explain(self, stop: Stop, number: int, variant: Variant) -> str:
        """Why step `number` was not taken."""
        if stop.status == "precision-cap":
            return f"step {number} has no certificate at {self.cap:,} digits; {_advice(variant)}"
        if stop.rejected:
            return f"step {number} is illegal; `check` on this run says why"
        return f"at step {number}, {stop.cause}"


def _advice(variant: Variant) -> str:
    if variant.order > 1 and variant.window[0] == variant.window[1]:
        return "a window of one point may hold no rational λ, so widen it"
    if variant.inexactness == 0:
        return "an inexactness of 0 may leave no rational x, so make it positive"
    return "raise max_digits"
