"""The adaptive variant's L: halved after each step, and doubled until the model is accurate."""

from collections.abc import Callable

from flint import fmpq

from instances.arithmetic.reals import distance_squared, power
from perseus_verify.method.choices import Choice
from perseus_verify.method.exact_subproblem import Center
from perseus_verify.method.plain_subproblem import SolverFailure

_MAX_DOUBLINGS = 400
_MAX_FAILED_SOLVES = 8


class FixedLipschitz:
    def __init__(self, L: fmpq) -> None:
        self.L = L
        self.extra_solves = 0  # subproblems that were solved again for a larger L

    def search(self, center: Center, choose: Callable[[fmpq], Choice]) -> Choice:
        return choose(self.L)

    def relax(self) -> None:
        """Called after each step."""


class AdaptiveLipschitz(FixedLipschitz):
    def search(self, center: Center, choose: Callable[[fmpq], Choice]) -> Choice:
        """Double L until the subproblem is solved and the Taylor remainder is within L r^p/p!."""
        failures = 0
        for doublings in range(_MAX_DOUBLINGS):
            self.extra_solves += doublings > 0
            try:
                choice = choose(self.L)
            except SolverFailure:
                # A small L can make the subproblem non-monotone. Each failure is slow, so hurry.
                failures += 1
                if failures > _MAX_FAILED_SOLVES:
                    raise
                self.L *= 4**failures
                continue
            move = choice.move
            error = distance_squared(center.problem.F.value(center.lift(move.x)), move.taylor)
            if error < power(move.stiffness, 2) * move.r_squared:
                return choice
            self.L *= 2
        raise SolverFailure("no L was found for which the Taylor model is accurate")

    def relax(self) -> None:
        self.L /= 2
