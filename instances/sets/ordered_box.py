"""Ordered boxes: x_1 ≥ x_2 ≥ … ≥ x_d ≥ floor, with a cap on each entry. Operations take O(d)."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from flint import fmpq

from instances.arithmetic.numerals import exact_text, short_text
from instances.arithmetic.reals import (
    NAN,
    ZERO,
    Point,
    Real,
    Vector,
    dot,
    hull,
    is_finite,
    lower,
    maximum,
    midpoints,
    subtract,
    upper,
)
from instances.errors import InputError
from instances.sets.base import ConvexSet, Rows, SparseMatrix, bound_rows, texts, unit_vector


class _Pool(NamedTuple):
    """Neighbouring entries that the projection gives one value."""

    entries: range
    total: fmpq
    value: fmpq


class OrderedBox(ConvexSet):
    def __init__(self, floor: fmpq, caps: Point) -> None:
        for i, cap in enumerate(caps, 1):
            if cap < floor:
                raise InputError(
                    f"the ordered box is empty: entry {i} has upper = {short_text(cap)} "
                    f"below lower = {short_text(floor)}"
                )
        self.dimension, self.floor = len(caps), floor
        self.lower, self.upper = (floor,) * len(caps), tuple(accumulate(caps, min))
        # The set is floor + Σ_m drop_m · conv{j ones and then zeros : 0 ≤ j ≤ m}.
        self._drops = [a - b for a, b in pairwise((*self.upper, floor))]

    def contains(self, x: Point) -> bool:
        capped = all(x_i <= cap for x_i, cap in zip(x, self.upper, strict=True))
        return capped and all(a >= b for a, b in pairwise((*x, self.floor)))

    def _pools(self, y: Point) -> list[_Pool]:
        """Pool adjacent violators. Each pool is clipped before it is compared with the last."""
        pools: list[_Pool] = []
        for i, (total, cap) in enumerate(zip(y, self.upper, strict=True)):
            entries = range(i, i + 1)
            while True:
                value = min(max(total / len(entries), self.floor), cap)
                if not pools or pools[-1].value >= value:
                    break
                before = pools.pop()
                entries, total = range(before.entries.start, i + 1), total + before.total
            pools.append(_Pool(entries, total, value))
        return pools

    def nearby(self, y: Point) -> Point:
        return tuple(pool.value for pool in self._pools(y) for _ in pool.entries)

    def project(self, y: Vector) -> list[Real]:
        if not all(map(is_finite, y)):
            return [NAN] * self.dimension
        # The set is a lattice, so raising an entry of y lowers no entry of the projection.
        least, most = tuple(map(lower, y)), tuple(map(upper, y))
        if least == most:
            return list(self.nearby(least))
        return list(map(hull, self.nearby(least), self.nearby(most)))

    def _cheapest(self, g: Vector) -> tuple[Point, Real]:
        """A vertex for the least ⟨g, ·⟩, and how far it may miss that where signs are uncertain."""
        rises = [ZERO] * (self.dimension + 1)
        length = 0  # of the prefix of g with the least sum so far
        since: Real = ZERO  # the sum of g after that prefix
        excess: Real = ZERO  # of that prefix's sum over the true least
        missed: Real = ZERO
        for m, (g_m, drop) in enumerate(zip(g, self._drops, strict=True), 1):
            since = since + g_m
            if since < 0:
                length, since, excess = m, ZERO, maximum(ZERO, excess + since)
            else:
                excess = maximum(excess, -since)
            rises[length] += drop
            missed = missed + drop * excess
        heights = list(accumulate(reversed(rises[1:])))
        return tuple(self.floor + height for height in reversed(heights)), missed

    def residue(self, g: Vector, x: Vector) -> Real:
        vertex, missed = self._cheapest(g)
        return dot(g, subtract(x, vertex)) + missed

    def extreme_point(self, g: Point) -> Point:
        return self._cheapest([-g_i for g_i in g])[0]

    def diameter_squared(self) -> tuple[fmpq, fmpq]:
        diagonal = sum(((cap - self.floor) ** 2 for cap in self.upper), ZERO)
        return diagonal, diagonal

    def center(self) -> Point:
        """Entries fall strictly, so the point is inside even where the caps are equal."""
        d = self.dimension
        shares = (fmpq(d - i, d + 1) for i in range(d))
        sides = zip(shares, self.upper, strict=True)
        return tuple(self.floor + share * (cap - self.floor) for share, cap in sides)

    def directions(self) -> list[Point]:
        free = (i for i, cap in enumerate(self.upper) if cap > self.floor)
        return [unit_vector(self.dimension, i) for i in free]

    def projection_jacobian(self, y: Point) -> SparseMatrix:
        return {
            (i, j): fmpq(1, len(entries))
            for entries, _, value in self._pools(y)
            if self.floor < value < self.upper[entries[-1]]
            for i in entries
            for j in entries
        }

    def rows(self) -> Rows:
        axes = [unit_vector(self.dimension, i) for i in range(self.dimension)]
        order = [(midpoints(subtract(later, earlier)), ZERO) for earlier, later in pairwise(axes)]
        return Rows((), order + bound_rows(self.lower, self.upper))

    def active(self, x: Point, names: Sequence[str]) -> list[str]:
        ties = [f"{names[i]} ≥ {names[i + 1]}" for i, (a, b) in enumerate(pairwise(x)) if a == b]
        return super().active(x, names) + ties

    def misses(self, lower: Point, upper: Point) -> bool:
        highest = accumulate(map(min, upper, self.upper), min)
        return any(high < max(low, self.floor) for low, high in zip(lower, highest, strict=True))

    def describe(self) -> dict[str, object]:
        return {"kind": "ordered_box", "lower": exact_text(self.floor), "upper": texts(self.upper)}
