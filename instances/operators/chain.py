"""Chains, in which F shows the direction u_(i+1) only where t_i = ⟨u_i, x⟩ is above a margin:

    F(x) = weight·(slope·x − inflow·u_1 + Σ_i (f(t_i) u_i − g(t_i) u_(i+1)))

In a chain of `ramps`, g is a ramp, f = g/2, and the sum leaves out the last direction. In a chain
of `gates`, g is a gate, f is that gate moved to where g has ended, and u_(n+1) = 0.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from flint import arb_mat, fmpq

from instances.arithmetic.floats import floats
from instances.arithmetic.numerals import exact_text, rounded
from instances.arithmetic.reals import (
    HALF,
    ONE,
    ZERO,
    Real,
    Vector,
    add,
    is_zero,
    precision,
    scale,
    sqrt,
)
from instances.operators.base import Operator, TaylorModel
from instances.operators.directions import Directions
from instances.operators.graph import Graph
from instances.operators.spline import Spline, gate, ramp
from instances.sets.base import SparseMatrix, texts

KINDS = ("ramps", "gates")
NUMBERS = ("weight", "slope", "inflow", "width", "margin")

Rates = list[tuple[Real, Real]]  # a derivative of f and of g, for each term of the sum


@dataclass(frozen=True)
class Links:
    """All of a chain but its directions. `stretch` below is any bound on ‖U‖²."""

    kind: str
    order: int
    weight: fmpq
    slope: fmpq
    inflow: fmpq
    width: fmpq
    margin: fmpq

    @cached_property
    def g(self) -> Spline:
        return (ramp if self.kind == "ramps" else gate)(self.order, self.margin, self.width)

    @cached_property
    def f(self) -> Spline:
        if self.kind == "ramps":
            return self.g.times(HALF)
        return gate(self.order, self.g.end + self.margin, self.width)

    @precision(128)
    def lipschitz(self, order: int, stretch: fmpq) -> fmpq:
        """A bound on F's derivative of an order from 1 to p, on the whole space.

        With z = U h, term i adds z_i^order (f^(order) u_i − g^(order) u_(i+1)) to the derivative
        along h, and Σ|z_i|^order ≤ ‖z‖^order from order 2 on.
        """
        f, g = self.f.size(order), self.g.size(order)
        if order == 1:
            return self.weight * (abs(self.slope) + (f + g) * stretch)
        return rounded(self.weight * sqrt((f**2 + g**2) * stretch ** (order + 1)), 20, "up")

    def modulus(self, count: int, stretch: fmpq) -> fmpq | None:
        """A μ ≥ 0 with ⟨F(x) − F(y), x − y⟩ ≥ μ‖x − y‖² on the whole space, for ramps.

        Let z = U(x − y), and θ_i in [0, 1] be the mean slope of g. The sum's part, plus ‖z‖²/2, is
        half of z_1² + Σ θ_i (z_i − z_(i+1))² + (1 − θ_i) z_(i+1)². Each of those terms is at least
        the square of the rise from |z_i| to |z_(i+1)|, so that half is at least ‖z‖²/(n(n + 1)).
        """
        if self.kind != "ramps" or self.g.bounds(1) != (ZERO, ONE):
            return None
        mu = self.weight * (self.slope - stretch * (HALF - fmpq(1, count * (count + 1))))
        return mu if mu >= 0 else None


def _live(rates: Rates) -> list[int]:
    return [i for i, (f, g) in enumerate(rates) if not (is_zero(f) and is_zero(g))]


class ChainOperator(Operator):
    needs_format_2 = True

    def __init__(self, links: Links, directions: Directions) -> None:
        self.links, self.directions, self.dimension = links, directions, directions.dimension
        self.terms = directions.count - (links.kind == "ramps")

    def rates(self, x: Vector, orders: range) -> list[Rates]:
        f, g, t = self.links.f, self.links.g, self.directions.coordinates(x)[: self.terms]
        return [[(f(t_i, k), g(t_i, k)) for t_i in t] for k in orders]

    def combine(self, x: Vector, heights: Rates) -> list[Real]:
        """F's formula, with `heights` for the values of f and g."""
        links, n = self.links, self.directions.count
        own, passed = [*(f for f, _ in heights), ZERO], [links.inflow, *(g for _, g in heights)]
        along = self.directions.combination([own[i] - passed[i] for i in range(n)])
        return scale(links.weight, add(scale(links.slope, x), along) if links.slope else along)

    def value(self, x: Vector) -> list[Real]:
        return self.combine(x, *self.rates(x, range(1)))

    def taylor(self, v: Vector, degree: int) -> TaylorModel:
        return _ChainModel(self, v, degree)

    def tensor(self, x: Vector, order: int, in_float64: bool) -> Any:
        """A derivative as an array, component first: of enclosures, or from a float64 product."""
        if not order:
            return np.array(self.value(x), dtype=object)
        return self.from_rates(self.rates(x, range(order, order + 1))[0], order, in_float64)

    def from_rates(self, rates: Rates, order: int, in_float64: bool) -> Any:
        """Only the terms that are not flat enter, so no later direction changes even a rounding."""
        U, d, w = self.directions, self.dimension, self.links.weight
        live = _live(rates)

        def numbers(values: list[Real]) -> Any:
            return np.array(floats(values)) if in_float64 else np.array(values, dtype=object)

        def row(i: int) -> Any:
            if in_float64 and i < U.count:
                return U.floats[i]
            entries = U.rows[i] if i < len(U.rows) else {}
            return numbers([entries.get(j, ZERO) for j in range(d)])

        left, right = [], []
        for i in live:
            (f, g), u = numbers(scale(w, rates[i])), row(i)
            left.append(u * f - row(i + 1) * g)
            right.append(u)
            for _ in range(order - 1):
                right[-1] = np.outer(right[-1], u).ravel()
        if not live:
            total = np.full((d, d**order), 0.0 if in_float64 else ZERO)
        elif in_float64:
            total = np.array(left).T @ np.array(right)
        else:
            A, B = (arb_mat([list(line) for line in lines]) for lines in (left, right))
            total = np.array((A.transpose() * B).tolist(), dtype=object)
        if order == 1:
            total[np.diag_indices(d)] += numbers([w * self.links.slope])
        return total.reshape((d,) * (order + 1))

    def lipschitz(self, order: int) -> fmpq | None:
        """A certified L, or None above the chain's order, where there is none."""
        if order > self.links.order:
            return None
        return self.links.lipschitz(order, self.directions.norm_squared())

    def modulus(self) -> fmpq | None:
        return self.links.modulus(self.directions.count, self.directions.norm_squared())

    def formulas(self) -> tuple[Graph, list[int]]:
        return self._formulas

    @cached_property
    def _formulas(self) -> tuple[Graph, list[int]]:
        graph, links, rows = Graph(), self.links, self.directions.rows
        x = [graph.variable(j) for j in range(self.dimension)]
        components, passed = [[(links.slope, x_j)] for x_j in x], graph.constant(links.inflow)
        for i, u in enumerate(rows):
            t = graph.sum((u_j, x[j]) for j, u_j in u.items())
            own = links.f.formula(graph, t) if i < self.terms else graph.zero
            for j, u_j in u.items():
                components[j] += [(u_j, own), (-u_j, passed)]
            passed = links.g.formula(graph, t)
        return graph, [graph.scaled(links.weight, graph.sum(terms)) for terms in components]

    def describe(self) -> dict[str, object]:
        table: dict[str, object] = {"kind": self.links.kind, "order": self.links.order}
        table |= {key: exact_text(getattr(self.links, key)) for key in NUMBERS}
        return {"chain": table | {"directions": [texts(u) for u in self.directions.dense()]}}


class _ChainModel(TaylorModel):
    def __init__(self, chain: ChainOperator, v: Vector, degree: int) -> None:
        self._chain, self._v, self._degree = chain, v, degree
        self._rates = chain.rates(v, range(degree + 1))
        self._live = sorted({i for rates in self._rates for i in _live(rates)})

    def _series(self, h: Vector, order: int) -> Rates:
        """A derivative of the Taylor polynomials of f and g."""
        chain, rates = self._chain, self._rates[order:]
        moves = chain.directions.coordinates(h) if len(rates) > 1 else [ZERO] * chain.terms
        series: Rates = [(ZERO, ZERO)] * chain.terms
        for i in self._live if rates else ():
            f, g = rates[-1][i]
            for k in range(len(rates) - 1, 0, -1):
                step, (lower_f, lower_g) = moves[i] / k, rates[k - 1][i]
                f, g = lower_f + f * step, lower_g + g * step
            series[i] = f, g
        return series

    def value(self, h: Vector) -> list[Real]:
        return self._chain.combine(add(self._v, h) if self._degree else self._v, self._series(h, 0))

    def jacobian(self, h: Vector) -> arb_mat:
        if self._degree and not self._chain.directions.is_sparse:
            return arb_mat(self._chain.from_rates(self._series(h, 1), 1, False).tolist())
        return super().jacobian(h)

    def sparse_jacobian(self, h: Vector) -> SparseMatrix | None:
        links, U = self._chain.links, self._chain.directions
        if not self._degree:
            return {}
        if not U.is_sparse:
            return None
        entries: SparseMatrix = {(j, j): links.weight * links.slope for j in range(len(h))}
        for u, following, (f, g) in zip(
            U.rows, [*U.rows[1:], {}], self._series(h, 1), strict=False
        ):
            for rate, target in ((f, u), (-g, following)):
                for i, a in target.items():
                    for j, b in u.items():
                        entries[i, j] = entries.get((i, j), ZERO) + links.weight * a * b * rate
        return entries

    def float_jacobian(self, h: Vector) -> Any:
        if self._degree and not self._chain.directions.is_sparse:
            return self._chain.from_rates(self._series(h, 1), 1, True)
        return super().float_jacobian(h)
