"""Functions of one variable that are exactly 0 up to a point: a smooth ramp, and a smooth gate."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from math import comb, factorial

from flint import fmpq

from instances.arithmetic.reals import ONE, ZERO, Real, hull, maximum, power
from instances.operators.graph import Graph


@dataclass(frozen=True)
class Spline:
    """Σ_j jumps[j]·max(t − start − j·width, 0)^p/p!, which must be affine beyond its last knot."""

    p: int
    start: fmpq
    width: fmpq
    jumps: tuple[fmpq, ...]

    @cached_property
    def knots(self) -> list[fmpq]:
        return [self.start + j * self.width for j in range(len(self.jumps))]

    @property
    def end(self) -> fmpq:
        return self.knots[-1]

    def __call__(self, t: Real, order: int = 0) -> Real:
        """A derivative at t. At a knot, those of order p and more are taken from the right."""
        if t < self.start or order > self.p:
            return ZERO
        if not t >= self.end:
            return self._sum(t, order)
        value, slope = self._at_end
        if order:
            return slope if order == 1 else ZERO
        return value + slope * (t - self.end) if slope else value

    @cached_property
    def _at_end(self) -> tuple[Real, Real]:
        return self._sum(self.end, 0), self._sum(self.end, 1)

    def _sum(self, t: Real, order: int) -> Real:
        degree = self.p - order
        total: Real = ZERO
        for knot, jump in zip(self.knots, self.jumps, strict=True):
            if degree:
                total = total + jump * power(maximum(ZERO, t - knot), degree)
            elif not t < knot:
                total = total + (jump if t >= knot else hull(ZERO, jump))
        return total / factorial(degree)

    def bounds(self, order: int) -> tuple[fmpq, fmpq]:
        """On all of ℝ, for a derivative that is constant beyond the last knot.

        It is a mean of its coefficients in B-splines, and they are repeated sums of the jumps.
        """
        degree, coefficients = self.p - order, list(self.jumps)
        for _ in range(degree + 1):
            coefficients = list(accumulate(coefficients))
        values = [ZERO, *(c * self.width**degree for c in coefficients)]
        return min(values), max(values)

    def size(self, order: int) -> fmpq:
        return max(map(abs, self.bounds(order)))

    def times(self, factor: fmpq) -> "Spline":
        return replace(self, jumps=tuple(factor * jump for jump in self.jumps))

    def formula(self, graph: Graph, t: int) -> int:
        terms = []
        for knot, jump in zip(self.knots, self.jumps, strict=True):
            excess = graph.call("ramp", graph.sum([(ONE, t), (-knot, graph.one)]))
            terms.append((jump / factorial(self.p), graph.power(excess, fmpq(self.p))))
        return graph.sum(terms)


def _differences(p: int, start: fmpq, width: fmpq, count: int) -> Spline:
    jumps = ((-1) ** j * comb(count, j) / width**count for j in range(count + 1))
    return Spline(p, start, width, tuple(jumps))


def ramp(p: int, start: fmpq, width: fmpq) -> Spline:
    """max(t − start, 0), averaged p − 1 times over a window. Its slope rises from 0 to 1."""
    return _differences(p, start, width, p - 1)


def gate(p: int, start: fmpq, width: fmpq) -> Spline:
    """A unit step, averaged p times over a window. It rises from 0 to 1."""
    return _differences(p, start, width, p)
