"""What `assert_sound` asks of a user's function, and how that function writes its answer."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import mpmath

from instances.arithmetic.numerals import fraction, positive, rational, rounded
from instances.arithmetic.reals import Point, Real, dyadic, norm, precision, subtract
from instances.bounds.lipschitz import default_lipschitz
from instances.errors import InputError, field, quoted
from instances.problem import Problem
from instances.reading.problems import read_order
from instances.reading.tables import choice
from lemmas.certify.contract import UPDATES, read_contract
from lemmas.certify.restart import Restart
from lemmas.certify.trace import Output, Step, Trace
from lemmas.certify.variant import VariantLike, load_variant
from perseus_verify.driver.interface import Run
from perseus_verify.harness.oracle import Array, Oracle, is_number, read_point
from perseus_verify.methods.perseus import Method
from perseus_verify.running import run

ARITHMETICS = ("exact", "float64")


class NoConstant(InputError):
    """The problem has no Lipschitz constant of an order that the method asked for."""


class NotFinite(NamedTuple):
    message: str
    stood_still: bool  # the step had length 0 or met F = 0, so it may have divided by that


@dataclass(frozen=True)
class Case:
    """Take `steps` steps from `x0`. With a `restart`, begin again after every `restart_length`.

    A "uniform" restart begins at the λ-weighted average of the steps since the last one, and a
    "local" restart at the last x. `output` is "average", "last" or "best", of those same steps.

    With `arithmetic="float64"`, numbers are floats and vectors are arrays of them. Otherwise
    numbers are Fractions, and vectors are arrays of mpmath numbers at the caller's precision.
    """

    problem: Problem
    order: int
    lipschitz: Fraction | float
    steps: int
    output: str
    restart: str | None = None
    restart_length: int | None = None
    mu: Fraction | float | None = None
    arithmetic: str = "exact"
    unit: float = 1  # below 1 where F was scaled down: a method may stop as it would without that

    @cached_property
    def oracle(self) -> Oracle:
        return Oracle(self.problem, self.arithmetic == "float64")

    @cached_property
    def remarks(self) -> list[str]:
        """What `trace` noticed, in case the run fails."""
        return []

    @cached_property
    def not_finite(self) -> list[NotFinite]:
        """The first value of the method's answer that is NaN or infinite."""
        return []

    def note_not_finite(self, what: str, beside: Point | None = None) -> None:
        """`beside` is the step's point, if only a number of that step has no value."""
        asked = self.oracle.calls.points.get(beside, []) if beside else []
        stood_still = beside and (len(asked) > 1 or not any(self.oracle.tensor(beside, 0)))
        self.not_finite.append(NotFinite(f"The {what} is not finite.", bool(stood_still)))

    @property
    def x0(self) -> Array:
        return self.oracle.array(self.problem.start)

    @property
    def diameter(self) -> Fraction | float:
        """An upper bound on the set's diameter D."""
        with precision(128):
            return self._above(self.problem.X.diameter())

    def lipschitz_of(self, order: int) -> Fraction | float:
        """A bound on F's derivative of that order on the set. For 1, F's own Lipschitz constant."""
        with field("lipschitz_of"):
            if (order := read_order(order)) == self.order:
                return self.lipschitz
        if order not in self.other_constants:
            try:
                self.other_constants[order] = self._above(default_lipschitz(self.problem, order))
            except InputError as error:
                raise NoConstant(f"lipschitz_of({order}): {error}") from None
        return self.other_constants[order]

    @cached_property
    def other_constants(self) -> dict[int, Fraction | float]:
        """Those that `lipschitz_of` has given."""
        return {}

    def _above(self, bound: Real) -> Fraction | float:
        """A decimal of 15 digits survives the way through a float."""
        short = fraction(rounded(bound, 15, "up"))
        return float(short) if self.arithmetic == "float64" else short

    def operator(self, x: Iterable[Any]) -> Array:
        """F(x)."""
        return self.oracle.derivative(x, 0)

    def jacobian(self, x: Iterable[Any]) -> Array:
        """The matrix with ∂F_i/∂x_j in row i and column j."""
        return self.oracle.derivative(x, 1)

    def derivative(self, x: Iterable[Any], order: int) -> Array:
        """F's derivative of that order, with the component first: `D @ h @ h` for order 2."""
        return self.oracle.derivative(x, order)

    def project(self, y: Iterable[Any]) -> Array:
        """The point of the set nearest to y."""
        return self.oracle.project(y)

    def trace(
        self,
        steps: Iterable[tuple[Any, ...]],
        *,
        update: str = "dual",
        contract: Mapping[str, object] | None = None,
        variant: VariantLike | None = None,
        output: Iterable[Any] | None = None,
    ) -> Trace:
        """The trace of a run of this case. Its restarts are marked where the case asks for them.

        steps     the pairs (x, λ), or (x, λ, L) where a step has an L of its own
        update    how v moves: "dual", or "extragradient" for v ← P(v − λF(x))
        contract  `descent`, `step` and optionally `jacobian_error`. Without one, the steps are
                  held to Algorithm 1's recipe
        variant   the recipe's parameters, if they are not the paper's
        output    the point that the method returns, of the kind that the case names
        """
        if contract is not None and variant is not None:
            raise InputError("a contract stands in place of a variant, so give only one of them")
        with field("update"):
            update = choice(update, UPDATES)
        with field("contract"):
            stated = None if contract is None else read_contract(contract)
        with field("variant"):
            parameters = load_variant("paper" if variant is None else variant, self.order)
        with field("steps"):
            taken, whole = self._read_steps(steps)
        with field("output"):
            claimed = self._read(output) if whole and output is not None else None
        if whole and taken and output is not None and not claimed:
            self.note_not_finite("output")
        return Trace(
            self.problem,
            parameters,
            rational(self.lipschitz),
            tuple(taken),
            self.restarting,
            Output(self.output, claimed),
            update=update,
            contract=stated,
        )

    @property
    def restarting(self) -> Restart | None:
        if not self.restart:
            return None
        return Restart(self.restart, rational(self.mu) if self.mu else None, self.restart_length)

    def _read_steps(self, given: Iterable[tuple[Any, ...]]) -> tuple[list[Step], bool]:
        """Those up to the first value that is not finite, and whether that is all of them."""
        if not isinstance(given, Iterable):
            raise InputError(f"expected a list of pairs (x, λ), got {quoted(given)}")
        entries, steps = list(given), list[Step]()
        for k, entry in enumerate(entries):
            with field(f"step {k + 1}"):
                if not (isinstance(entry, tuple | list) and len(entry) in (2, 3)):
                    raise InputError(f"expected a pair (x, λ), got {quoted(entry)}")
                with field("x"):
                    x = self._read(entry[0])
                with field("λ"):
                    size = _scalar(entry[1])
                    if size is None and k + 1 < len(entries):
                        raise InputError("only the last step may lack it")
                    weight = rational(size) if size is not None and is_number(size) else None
                with field("L"):
                    L = positive(_scalar(entry[2])) if len(entry) == 3 else None
            if k and entry[0] is entries[k - 1][0] and not self.remarks:
                self.remarks.append(
                    f"Steps {k} and {k + 1} hold the same array. If it is changed in place, record "
                    "a copy of it."
                )
            if x is not None:
                restart = bool(k and self.restart_length and k % self.restart_length == 0)
                steps.append(Step(x, weight, L, restart))
            if x is None or not is_number(size):
                self.note_not_finite(f"{'λ' if x else 'x'} of step {k + 1}", x)
                return steps, False
        return steps, True

    def _read(self, x: Any) -> Point | None:
        """mpmath cannot hit a face exactly, so its rounding error is put back into the set."""
        X = self.problem.X
        point = read_point(x, X.dimension)
        if point is None or X.contains(point) or not any(hasattr(t, "_mpf_") for t in x):
            return point
        with precision(2 * mpmath.mp.prec):
            nearest = X.nearby(point)
            noise = (norm(point) + norm(self.problem.start)) * dyadic(1, 16 - mpmath.mp.prec)
            return nearest if norm(subtract(point, nearest)) <= noise else point

    def run(self, method: Method) -> Run:
        """A run of the built-in method. The adaptive one chooses its own L and restarts."""
        if method.is_adaptive:
            return run(self.problem, self.order, self.steps, method=method)
        return run(
            self.problem,
            self.order,
            self.steps,
            method=method,
            lipschitz=self.lipschitz,
            output=self.output,
            restart=self.restart,
            restart_length=self.restart_length or "proof",
            mu=self.mu,
        )


def _scalar(value: Any) -> object:
    """Array libraries return a number as an array with one entry."""
    return value.item() if set(getattr(value, "shape", [0])) <= {1} else value
