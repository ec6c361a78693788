"""What counts as solved, and the last stretch towards it. Every bound here is certified."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from flint import fmpq

from instances.arithmetic.numerals import rounded
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    balls,
    height_bits,
    is_finite,
    log2,
    midpoints,
    norm,
    precision,
    scale,
    subtract,
    upper,
)
from instances.bounds.scales import natural_residue
from instances.errors import MAX_DIGITS, InputError
from instances.problem import Problem
from instances.progress import phase
from lemmas.certify.roots import jacobian_entries
from lemmas.certify.solution import distance_to_solution, natural_residual, residue
from perseus_verify.solution.exact import partly_rational, rational_solution
from perseus_verify.solution.polishing import polish
from perseus_verify.solution.windows import far_side, size_of

_SPARE_DIGITS = 20
NEARLY_SOLVED = fmpq(1, 10**12)
_LOOSEST_ERROR = fmpq(1, 10**6)  # times the size of x


class Rated(NamedTuple):
    x: Point
    bound: fmpq  # on the measure


class Finished(NamedTuple):
    status: str  # "solved", "diverged", "stalled" or "unconfirmed"
    point: Rated
    error: fmpq | None = None


class Goal:
    """On a bounded set, a residue within `target`.

    On any other, a natural residual within it and a solution nearby. The residual alone is not
    enough there: that of F = −exp(−x) on x ≥ 0 tends to 0, and there is no solution.
    """

    def __init__(self, problem: Problem, tolerance: fmpq, start: Point) -> None:
        self.problem, self.tolerance, self.target = problem, tolerance, tolerance
        self.measure = "residue" if problem.X.bounded else "natural residual"
        if problem.X.bounded:
            self.target *= min(ONE, natural_residue(replace(problem, start=start)))

    def rate(self, x: Point) -> Rated | None:
        """None where F has no value."""
        measure = residue if self.problem.X.bounded else natural_residual
        with precision(self._bits(x)):
            value = measure(self.problem, x)
            if not is_finite(value):
                return None
            return Rated(
                x, ZERO if value <= 0 else rounded(max(upper(value), self._floor), 6, "up")
            )

    @phase("enclosing a solution")
    def error(self, x: Point) -> fmpq | None:
        with precision(self._bits(x)), suppress(InputError):  # F may leave the range of numbers
            distance = distance_to_solution(self.problem, x)
            return distance and rounded(max(distance, self._floor), 2, "up")
        return None

    def finish(self, point: Rated, is_polished: bool = False) -> Finished:
        """Polish the point, and judge the result."""
        bounded = self.problem.X.bounded
        if exact := self._exact(point):
            return exact
        if is_polished and point.bound <= self.target:
            return self._judged(point)
        x, runs_off = polish(self.problem, point.x, self._digits(point.x))
        if (polished := self.rate(x)) and polished.bound <= point.bound:
            if x != point.x and (exact := self._exact(polished)):
                return exact
            if bounded and (far := self._at_far_side(point.x, x)):
                return far
            point = polished
        if runs_off and not bounded:
            return Finished("diverged", polished or point)
        if bounded and self.target < point.bound <= NEARLY_SOLVED and (slid := self._slid(point.x)):
            point = min(point, slid, key=lambda rated: rated.bound)
        return self._judged(point)

    def polished(self, guess: Point) -> Point:
        """A point of X, from a guess that may miss it."""
        problem = self.problem
        with precision(self._bits(guess)):
            x = polish(problem, partly_rational(problem, guess, 4), self._digits(guess)).x
            return partly_rational(problem, problem.X.nearby(x), 20)

    def _slid(self, x: Point) -> Rated | None:
        """A weak, steady push gives Newton's method no slope. Follow it across the set."""
        X = self.problem.X
        with precision(self._bits(x)):
            push = self.problem.F.value(balls(x))
            if not (size := norm(push)) > 0:
                return None
            ahead = X.nearby(midpoints(subtract(x, scale(X.diameter() / size, push))))
        with suppress(InputError):
            return self.rate(polish(self.problem, ahead, self._digits(x)).x)
        return None

    def shortcut(self, x: Point) -> Finished | None:
        """Perseus crawls towards a flat root. Polishing may already reach a proved solution."""
        found = self.finish(point) if (point := self.rate(x)) else None
        return found if found and found.status == "solved" and found.error is not None else None

    def _judged(self, point: Rated) -> Finished:
        if point.bound > self.target:
            return Finished("stalled", point)
        error = self.error(point.x)
        near = error is not None and error <= max(self.tolerance, _LOOSEST_ERROR) * size_of(point.x)
        return Finished("solved" if near or self.problem.X.bounded else "unconfirmed", point, error)

    def _exact(self, point: Rated) -> Finished | None:
        if point.bound > max(self.target, NEARLY_SOLVED):
            return None
        with precision(self._bits(point.x)), suppress(InputError):
            if x := rational_solution(self.problem, point.x):
                return Finished("solved", Rated(x, ZERO), ZERO)
        return None

    def _at_far_side(self, before: Point, after: Point) -> Finished | None:
        """Where F fades, polishing drifts on for ever. A solution may be where the drift ends."""
        if max(abs(b - a) for a, b in zip(before, after, strict=True)) < size_of(before) / 100:
            return None
        for x in far_side(self.problem.X, before, after):
            with suppress(InputError):
                if (far := self.rate(x)) and far.bound <= self.target:
                    found = self._exact(far) or self._judged(far)
                    if found.error is not None:
                        return found
        return None

    @property
    def _floor(self) -> fmpq:
        """A bound below this says nothing more, and can have millions of digits."""
        return min(self.target, NEARLY_SOLVED) ** 2 / 10**1000

    def _digits(self, x: Point) -> int:
        """Enough for the target, however large F or the set is."""
        X, F = self.problem.X, self.problem.F
        with precision(64):
            sizes = [*jacobian_entries(self.problem, x), *F.value(x)]
            size = max((log2(s) for s in sizes if is_finite(s)), default=0)
            length = log2(size_of(x))
            length += max(0, log2(X.diameter())) if X.bounded else length
        bits = max(0, size) + length - min(log2(self.target), -100)
        return min(MAX_DIGITS, bits * 31 // 100 + _SPARE_DIGITS)

    def _bits(self, x: Point) -> int:
        return 2 * min(height_bits(x), 4 * MAX_DIGITS) + max(0, -log2(self.target)) + 256
