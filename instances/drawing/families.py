"""Terms of drawn operators, each with a constant L that is right by construction.

All terms vanish at x* and are written in u = (x − x*)/unit, where `unit` is at least the diameter
of X's bounded core. L and μ are in those units until `Frame.problem` scales them back. The few
terms whose L needs ‖u‖ ≤ 1 are kept to bounded sets, which are their own core.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import perm

from flint import arb, fmpq

from instances.arithmetic.numerals import exact_text, rounded
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Real,
    dot,
    midpoints,
    norm,
    power,
    scale,
    subtract,
    upper,
)
from instances.bounds.spectra import root_above, spectral_norm
from instances.operators.formula import from_components
from instances.problem import Known, Problem
from instances.sets import ConvexSet
from instances.sets.pivoting import matrix


@dataclass(frozen=True)
class Summand:
    """`parts[i]` is its share of component i, as multiples of formulas.

    `lipschitz[q]` bounds its q-th derivative on X, for q = p and the lower q that have a bound.
    """

    parts: Sequence[Sequence[tuple[fmpq, str]]]
    lipschitz: Mapping[int, Real]

    def times(self, weight: fmpq) -> "Summand":
        parts = [[(weight * factor, text) for factor, text in part] for part in self.parts]
        return Summand(parts, {q: weight * L for q, L in self.lipschitz.items()})


def combination(parts: Sequence[tuple[fmpq, str]]) -> str:
    text = ""
    for factor, formula in parts:
        if factor:
            size = exact_text(abs(factor))
            body = size if not formula else formula if size == "1" else f"{size}*{formula}"
            text += f" {'+' if factor > 0 else '-'} {body}"
    return text.removeprefix(" + ").strip() or "0"


@dataclass(frozen=True)
class Frame:
    X: ConvexSet
    core: ConvexSet
    solution: Point
    order: int
    everywhere: bool = False  # whether the constants must hold outside X too

    @property
    def is_confined(self) -> bool:
        return self.X.bounded and not self.everywhere

    @cached_property
    def unit(self) -> fmpq:
        return rounded(root_above(self.core.diameter_squared()[1]), 2, "up")

    @property
    def ridge_shapes(self) -> tuple[str, ...]:
        """Those whose p-th derivative is bounded on X."""
        if self.is_confined:
            return "power", "cubic", "exp", "sine"
        return ("power", "cubic", "sine") if self.order >= 3 else ("power", "sine")

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(f"x{i + 1}" for i in range(self.X.dimension))

    @property
    def _offsets(self) -> list[str]:
        pairs = zip(self.variables, self.solution, strict=True)
        return [f"({combination([(ONE, x), (-c, '')])})" if c else x for x, c in pairs]

    def form(self, a: Point) -> list[tuple[fmpq, str]]:
        """⟨a, u⟩."""
        return [(a_i / self.unit, offset) for a_i, offset in zip(a, self._offsets, strict=True)]

    def _bounds(self, of_order: Callable[[int], Real], degree: int = 1) -> dict[int, Real]:
        """A term that grows with this degree has no lower derivative bounded on an unbounded X."""
        least = 1 if self.is_confined else degree
        return {q: of_order(q) for q in range(least, self.order + 1)}

    def constant(self, value: Point) -> Summand:
        return Summand([[(value_i, "")] for value_i in value], self._bounds(lambda q: ZERO))

    def linear(self, rows: Sequence[Point]) -> Summand:
        L = spectral_norm(matrix(rows, len(rows)))
        return Summand([self.form(row) for row in rows], self._bounds(lambda q: L * int(q == 1)))

    def norm_power(self) -> Summand:
        """‖u‖^(p−1) u. It has L = p!, and is uniformly monotone with μ = 2^(1−p)."""
        p, offsets = self.order, self._offsets
        size = f"*sqrt({' + '.join(f'{offset}^2' for offset in offsets)})^{p - 1}" if p > 1 else ""
        parts = [[(self.unit**-p, offset + size)] for offset in offsets]
        return Summand(parts, self._bounds(lambda q: fmpq(perm(p, q)), p))

    def _ridge(
        self, a: Point, shape: str, steepest: Callable[[int], Real], degree: int = 1
    ) -> Summand:
        """φ(⟨a, u⟩)·a, where `steepest(q)` bounds the q-th derivative of φ."""
        value = shape.replace("#", f"({combination(self.form(a))})")
        bounds = self._bounds(lambda q: steepest(q) * power(norm(a), q + 1), degree)
        return Summand([[(a_i, value)] for a_i in a], bounds)

    def ridge(self, a: Point, shape: str) -> Summand:
        """A monotone ridge, since each φ here is increasing. "power" makes its L attained."""
        p, reach = self.order, norm(a)
        if shape == "power":
            formula = f"#^{p}" if p % 2 else f"#*abs(#)^{p - 1}"
            term = self._ridge(a, formula, lambda q: perm(p, q) * power(reach, p - q), p)
            if sum(a_i != 0 for a_i in a) == 1:
                # A lone variable keeps its factor outside, so that φ has derivatives at 0.
                [(size, offset)] = [(abs(f), text) for f, text in self.form(a) if f]
                parts = [[(abs(a_i) * size**p, formula.replace("#", offset))] for a_i in a]
                return Summand(parts, term.lipschitz)
            return term
        if shape == "cubic":
            return self._ridge(a, "#^3", lambda q: perm(3, q) * power(reach, max(0, 3 - q)), 3)
        if shape == "exp":
            return self._ridge(a, "(exp(#) - 1)", lambda q: arb(upper(reach)).exp())
        return self._ridge(a, "(# + sin(#))", lambda q: fmpq(2 if q == 1 else 1))

    def bend(self, at: Point) -> Summand:
        """A "power" ridge from `at` towards x*, centred on `at`, less its value at x*."""
        way = subtract(self.solution, at)
        a = midpoints(scale(rounded(1 / norm(way), 2, "down"), way))
        height = power(dot(a, way) / self.unit, self.order)
        ridge = replace(self, solution=at).ridge(a, "power")
        offsets = midpoints(scale(-height, a))
        parts = [[*part, (offset, "")] for part, offset in zip(ridge.parts, offsets, strict=True)]
        return Summand(parts, ridge.lipschitz)

    def twist(self, skew: Sequence[Point], b: Point) -> Summand:
        """⟨b, u⟩·S u for a skew S. It is orthogonal to u, so it keeps every Minty condition."""
        weight = f"({combination(self.form(b))})"
        parts = [[(factor, f"{text}*{weight}") for factor, text in self.form(row)] for row in skew]
        size = 2 * spectral_norm(matrix(skew, len(b))) * norm(b)
        return Summand(parts, self._bounds(lambda q: size * int(q <= 2), 2))

    def dip(self, far: Point, others: Sequence[Summand]) -> Summand:
        """A ridge that makes the sum non-monotone between `far` and the point halfway to x*.

        φ(t) = t/4 + sin t has t·φ(t) ≥ 0, so it keeps every Minty condition, and φ(4) < φ(2) − 1.
        """
        way = midpoints(subtract(far, self.solution))
        a = midpoints([4 * self.unit * w / dot(way, way) for w in way])
        F = from_components(self.variables, self._formulas(others))
        halfway = [c + w / 2 for c, w in zip(self.solution, way, strict=True)]
        rise = upper(dot(subtract(F.value(far), F.value(halfway)), way) / (2 * self.unit))
        weight = rounded(max(ZERO, rise) / 2 + fmpq(1, 64), 2, "up")
        ridge = self._ridge(a, "(#/4 + sin(#))", lambda q: fmpq(5, 4) if q == 1 else ONE)
        return ridge.times(weight)

    def _formulas(self, terms: Sequence[Summand]) -> list[str]:
        components = range(self.X.dimension)
        return [combination([part for term in terms for part in term.parts[i]]) for i in components]

    def problem(
        self, terms: Sequence[Summand], start: Point, size: fmpq, slack: fmpq, known: Known
    ) -> Problem:
        """`size` times the sum of the terms. Its L is `slack` times the bound, or `slack` if 0."""

        def lipschitz(q: int) -> fmpq:
            bound = sum((upper(term.lipschitz[q]) for term in terms), ZERO)
            L = (bound if bound.height_bits() <= 24 else rounded(bound, 4, "up")) or ONE
            return L * (slack if q == self.order else ONE) * size / self.unit**q

        orders = [q for q in range(self.order, 0, -1) if all(q in t.lipschitz for t in terms)]
        known = replace(
            known,
            solution=self.solution,
            mu=known.mu and known.mu * size / self.unit ** (known.mu_order or 1),
            lipschitz={q: lipschitz(q) for q in orders},
            by_construction=True,
        )
        F = from_components(self.variables, self._formulas([term.times(size) for term in terms]))
        return Problem(self.variables, F, self.X, start, known=known)
