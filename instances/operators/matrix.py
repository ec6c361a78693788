"""Dense operators with closed-form derivatives: F(x) = A x + b + Σ_j ⟨u_j, x⟩^n u_j.

The sum is optional. Its terms are called ridges, and for odd n each one is monotone.
"""

from collections.abc import Sequence
from functools import cached_property
from math import comb

from flint import arb_mat, ctx, fmpq, fmpq_mat

from instances.arithmetic.reals import Point, Real, Vector, add, dot, power
from instances.operators.base import Operator, TaylorModel
from instances.operators.graph import Graph
from instances.sets.base import texts
from instances.sets.pivoting import matrix


class _LinearMap:
    def __init__(self, exact: fmpq_mat) -> None:
        self.exact, self._balls, self._bits = exact, arb_mat(0, 0), 0

    @property
    def balls(self) -> arb_mat:
        if self._bits != ctx.prec:
            self._balls, self._bits = arb_mat(self.exact), ctx.prec
        return self._balls

    def __call__(self, x: Vector) -> list[Real]:
        if len(exact := [x_i for x_i in x if isinstance(x_i, fmpq)]) == len(x):
            return list((self.exact * fmpq_mat(len(x), 1, exact)).entries())
        return list((self.balls * arb_mat(len(x), 1, list(x))).entries())


class MatrixOperator(Operator):
    def __init__(
        self, rows: Sequence[Point], offset: Point, ridges: Sequence[Point] = (), exponent: int = 3
    ) -> None:
        self.dimension, self.rows, self.offset = len(offset), rows, offset
        self.ridges, self.exponent = ridges, exponent
        self.linear = _LinearMap(matrix(rows, self.dimension))
        self.gather = _LinearMap(matrix(ridges, self.dimension))
        self.spread = _LinearMap(self.gather.exact.transpose())

    def combine(self, x: Vector, heights: Vector) -> list[Real]:
        """A x + b + Σ heights_j u_j."""
        affine = add(self.linear(x), self.offset)
        return add(affine, self.spread(heights)) if self.ridges else affine

    def value(self, x: Vector) -> list[Real]:
        return self.combine(x, [power(t, self.exponent) for t in self.gather(x)])

    def taylor(self, v: Vector, degree: int) -> TaylorModel:
        return _MatrixModel(self, v, degree)

    def formulas(self) -> tuple[Graph, list[int]]:
        return self._formulas

    @cached_property
    def _formulas(self) -> tuple[Graph, list[int]]:
        graph = Graph()
        x = [graph.variable(i) for i in range(self.dimension)]
        forms = [graph.sum(zip(u, x, strict=True)) for u in self.ridges]
        heights = [graph.power(form, fmpq(self.exponent)) for form in forms]
        return graph, [
            graph.sum(
                zip((b, *row, *(u[i] for u in self.ridges)), (graph.one, *x, *heights), strict=True)
            )
            for i, (row, b) in enumerate(zip(self.rows, self.offset, strict=True))
        ]

    def describe(self) -> dict[str, object]:
        keys: dict[str, object] = {"matrix": [texts(row) for row in self.rows]}
        keys["offset"] = texts(self.offset)
        if self.ridges:
            keys["ridges"] = {"directions": [texts(u) for u in self.ridges], "power": self.exponent}
        return keys


class _MatrixModel(TaylorModel):
    def __init__(self, operator: MatrixOperator, v: Vector, degree: int) -> None:
        self._operator, self._v, self._degree = operator, v, degree
        n = operator.exponent
        # (t + e)^n, cut after e^degree, for each ridge.
        self._series = [
            [comb(n, k) * power(t, n - k) for k in range(min(n, degree) + 1)]
            for t in operator.gather(v)
        ]
        self._constant_jacobian: arb_mat | None = None

    def value(self, h: Vector) -> list[Real]:
        heights = []
        for series, e in zip(self._series, self._operator.gather(h), strict=True):
            height = series[-1]
            for coefficient in series[-2::-1]:
                height = height * e + coefficient
            heights.append(height)
        return self._operator.combine(add(self._v, h) if self._degree else self._v, heights)

    def jacobian(self, h: Vector) -> arb_mat:
        operator = self._operator
        if self._degree == 0:
            return arb_mat(len(h), len(h))
        if self._constant_jacobian is not None:
            return self._constant_jacobian
        slopes = arb_mat(len(operator.ridges), len(operator.ridges))
        for j, (series, e) in enumerate(zip(self._series, operator.gather(h), strict=True)):
            slopes[j, j] = dot(series[1:], [k * power(e, k - 1) for k in range(1, len(series))])
        jacobian = operator.linear.balls + operator.spread.balls * (slopes * operator.gather.balls)
        if self._degree == 1:
            self._constant_jacobian = jacobian
        return jacobian
