"""Terms of drawn operators, each with a constant L that is right by construction.

All terms vanish at x* and are written in u = (x − x*)/unit, where `unit` is at least the diameter
of X's bounded core. L and μ are in those units until `Frame.problem` scales them back. The few
terms whose L needs ‖u‖ ≤ 1 are kept to bounded sets, which are their own core.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import factorial, perm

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
class Term:
    """`parts[i]` is its share of component i, as multiples of formulas."""

    parts: Sequence[Sequence[tuple[fmpq, str]]]
    lipschitz: Real

    def times(self, weight: fmpq) -> "Term":
        parts = [[(weight * factor, text) for factor, text in part] for part in self.parts]
        return Term(parts, weight * self.lipschitz)


def _combination(parts: Sequence[tuple[fmpq, str]]) -> str:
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

    @cached_property
    def unit(self) -> fmpq:
        return rounded(root_above(self.core.diameter_squared()[1]), 2, "up")

    @property
    def ridge_shapes(self) -> tuple[str, ...]:
        """Those whose p-th derivative is bounded on X."""
        if self.X.bounded:
            return "power", "cubic", "exp", "sine"
        return ("power", "cubic", "sine") if self.order >= 3 else ("power", "sine")

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(f"x{i + 1}" for i in range(self.X.dimension))

    @property
    def _offsets(self) -> list[str]:
        pairs = zip(self.variables, self.solution, strict=True)
        return [f"({_combination([(ONE, x), (-c, '')])})" if c else x for x, c in pairs]

    def _form(self, a: Point) -> list[tuple[fmpq, str]]:
        """⟨a, u⟩."""
        return [(a_i / self.unit, offset) for a_i, offset in zip(a, self._offsets, strict=True)]

    def constant(self, value: Point) -> Term:
        return Term([[(value_i, "")] for value_i in value], ZERO)

    def linear(self, rows: Sequence[Point]) -> Term:
        L = spectral_norm(matrix(rows, len(rows))) if self.order == 1 else ZERO
        return Term([self._form(row) for row in rows], L)

    def norm_power(self) -> Term:
        """‖u‖^(p−1) u. It has L = p!, and is uniformly monotone with μ = 2^(1−p)."""
        p, offsets = self.order, self._offsets
        size = f"*sqrt({' + '.join(f'{offset}^2' for offset in offsets)})^{p - 1}" if p > 1 else ""
        return Term([[(self.unit**-p, offset + size)] for offset in offsets], fmpq(factorial(p)))

    def _ridge(self, a: Point, shape: str, steepest: Real) -> Term:
        """φ(⟨a, u⟩)·a, where `steepest` bounds the p-th derivative of φ."""
        value = shape.replace("#", f"({_combination(self._form(a))})")
        return Term([[(a_i, value)] for a_i in a], steepest * power(norm(a), self.order + 1))

    def ridge(self, a: Point, shape: str) -> Term:
        """A monotone ridge, since each φ here is increasing. "power" makes its L attained."""
        p, reach = self.order, norm(a)
        if shape == "power":
            formula = f"#^{p}" if p % 2 else f"#*abs(#)^{p - 1}"
            if sum(a_i != 0 for a_i in a) == 1:
                # A lone variable keeps its factor outside, so that φ has derivatives at 0.
                [(size, offset)] = [(abs(f), text) for f, text in self._form(a) if f]
                parts = [[(abs(a_i) * size**p, formula.replace("#", offset))] for a_i in a]
                return Term(parts, factorial(p) * power(reach, p + 1))
            return self._ridge(a, formula, fmpq(factorial(p)))
        if shape == "cubic":
            return self._ridge(a, "#^3", perm(3, p) * power(reach, max(0, 3 - p)))
        if shape == "exp":
            return self._ridge(a, "(exp(#) - 1)", arb(upper(reach)).exp())
        return self._ridge(a, "(# + sin(#))", fmpq(2 if p == 1 else 1))

    def bend(self, at: Point) -> Term:
        """A "power" ridge from `at` towards x*, centred on `at`, less its value at x*."""
        way = subtract(self.solution, at)
        a = midpoints(scale(rounded(1 / norm(way), 2, "down"), way))
        height = power(dot(a, way) / self.unit, self.order)
        ridge = replace(self, solution=at).ridge(a, "power")
        offsets = midpoints(scale(-height, a))
        parts = [[*part, (offset, "")] for part, offset in zip(ridge.parts, offsets, strict=True)]
        return Term(parts, ridge.lipschitz)

    def twist(self, skew: Sequence[Point], b: Point) -> Term:
        """⟨b, u⟩·S u for a skew S. It is orthogonal to u, so it keeps every Minty condition."""
        weight = f"({_combination(self._form(b))})"
        parts = [[(factor, f"{text}*{weight}") for factor, text in self._form(row)] for row in skew]
        size = 2 * spectral_norm(matrix(skew, len(b))) * norm(b)
        return Term(parts, size if self.order <= 2 else ZERO)

    def dip(self, far: Point, others: Sequence[Term]) -> Term:
        """A ridge that makes the sum non-monotone between `far` and the point halfway to x*.

        φ(t) = t/4 + sin t has t·φ(t) ≥ 0, so it keeps every Minty condition, and φ(4) < φ(2) − 1.
        """
        way = midpoints(subtract(far, self.solution))
        a = midpoints([4 * self.unit * w / dot(way, way) for w in way])
        F = from_components(self.variables, self._formulas(others))
        halfway = [c + w / 2 for c, w in zip(self.solution, way, strict=True)]
        rise = upper(dot(subtract(F.value(far), F.value(halfway)), way) / (2 * self.unit))
        weight = rounded(max(ZERO, rise) / 2 + fmpq(1, 64), 2, "up")
        return self._ridge(a, "(#/4 + sin(#))", fmpq(5, 4) if self.order == 1 else ONE).times(
            weight
        )

    def _formulas(self, terms: Sequence[Term]) -> list[str]:
        components = range(self.X.dimension)
        return [
            _combination([part for term in terms for part in term.parts[i]]) for i in components
        ]

    def problem(
        self, terms: Sequence[Term], start: Point, size: fmpq, slack: fmpq, known: Known
    ) -> Problem:
        """`size` times the sum of the terms. Its L is `slack` times the bound, or `slack` if 0."""
        bound = sum((upper(term.lipschitz) for term in terms), ZERO)
        L = slack * (bound if bound.height_bits() <= 24 else rounded(bound, 4, "up")) or slack
        known = replace(
            known,
            solution=self.solution,
            mu=known.mu and known.mu * size / self.unit ** (known.mu_order or 1),
            lipschitz={self.order: L * size / self.unit**self.order},
            by_construction=True,
        )
        F = from_components(self.variables, self._formulas([term.times(size) for term in terms]))
        return Problem(self.variables, F, self.X, start, known=known)
