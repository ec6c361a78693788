"""Operators with closed-form derivatives: F(x) = A x + b + Σ_j ⟨u_j, x⟩^n u_j.

The sum is optional. Its terms are called ridges, and for odd n each one is monotone.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from math import comb
from typing import Any

import numpy as np
from flint import arb_mat, ctx, fmpq, fmpq_mat

from instances.arithmetic import sparse
from instances.arithmetic.floats import float_matrix, floats, is_sparse
from instances.arithmetic.numerals import exact_text
from instances.arithmetic.reals import ONE, Point, Real, Vector, add, dot, power
from instances.operators.base import Operator, TaylorModel
from instances.operators.graph import Graph
from instances.sets.base import SparseMatrix, texts


class _LinearMap:
    def __init__(self, rows: sparse.Rows, columns: int) -> None:
        self.rows, self.columns = rows, columns
        self.is_sparse = is_sparse(sparse.count(rows), (len(rows), columns))
        self._balls, self._bits = arb_mat(0, 0), 0

    def __reduce__(self) -> tuple[type["_LinearMap"], tuple[object, ...]]:
        return _LinearMap, (self.rows, self.columns)

    @cached_property
    def exact(self) -> fmpq_mat:
        return sparse.to_dense(self.rows, self.columns)

    @cached_property
    def entries(self) -> SparseMatrix:
        return {(i, j): entry for i, row in enumerate(self.rows) for j, entry in row.items()}

    @cached_property
    def floats(self) -> Any:
        return float_matrix(self.entries, (len(self.rows), self.columns))

    @property
    def balls(self) -> arb_mat:
        if self._bits != ctx.prec:
            self._balls, self._bits = arb_mat(self.exact), ctx.prec
        return self._balls

    def __call__(self, x: Vector) -> list[Real]:
        if self.is_sparse:
            return [dot(list(row.values()), [x[j] for j in row]) for row in self.rows]
        if len(exact := [x_i for x_i in x if isinstance(x_i, fmpq)]) == len(x):
            return list((self.exact * fmpq_mat(len(x), 1, exact)).entries())
        return list((self.balls * arb_mat(len(x), 1, list(x))).entries())


class MatrixOperator(Operator):
    """A row of A is a list, or its non-zero entries by column. `by_entries` writes A that way."""

    def __init__(
        self,
        rows: Sequence[Point | sparse.Row],
        offset: Point,
        ridges: Sequence[Point] = (),
        exponent: int = 3,
        by_entries: bool = False,
    ) -> None:
        self.dimension, self.offset, self.needs_format_2 = len(offset), offset, by_entries
        self.ridges, self.exponent = ridges, exponent
        linear = [row if isinstance(row, Mapping) else sparse.from_dense([row])[0] for row in rows]
        self.linear = _LinearMap(linear, self.dimension)
        self.gather = _LinearMap(sparse.from_dense(ridges), self.dimension)
        self.spread = _LinearMap(sparse.transposed(self.gather.rows, self.dimension), len(ridges))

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
        forms = [graph.sum((u_j, x[j]) for j, u_j in u.items()) for u in self.gather.rows]
        heights = [graph.power(form, fmpq(self.exponent)) for form in forms]
        return graph, [
            graph.sum(
                [(ONE, graph.constant(b))]
                + [(entry, x[j]) for j, entry in row.items()]
                + [(entry, heights[j]) for j, entry in spread.items()]
            )
            for row, spread, b in zip(self.linear.rows, self.spread.rows, self.offset, strict=True)
        ]

    def _written_matrix(self) -> object:
        d = self.dimension
        rows = [{j: exact_text(entry) for j, entry in row.items()} for row in self.linear.rows]
        if not self.needs_format_2:
            return [[row.get(j, "0") for j in range(d)] for row in rows]
        entries = [[i + 1, j + 1, row[j]] for i, row in enumerate(rows) for j in sorted(row)]
        return {"size": d, "entries": entries}

    def describe(self) -> dict[str, object]:
        keys: dict[str, object] = {"matrix": self._written_matrix()}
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

    def sparse_jacobian(self, h: Vector) -> SparseMatrix | None:
        operator = self._operator
        if operator.ridges or not operator.linear.is_sparse:
            return None
        return operator.linear.entries if self._degree else {}

    def float_jacobian(self, h: Vector) -> Any:
        operator = self._operator
        if self._degree == 0 or not operator.ridges:
            return operator.linear.floats * min(self._degree, 1)
        U, slopes = operator.gather.floats, np.array(floats(self._slopes(h)))
        with np.errstate(all="ignore"):
            return operator.linear.floats + (U.T * slopes) @ U

    def _slopes(self, h: Vector) -> list[Real]:
        return [
            dot(series[1:], [k * power(e, k - 1) for k in range(1, len(series))])
            for series, e in zip(self._series, self._operator.gather(h), strict=True)
        ]

    def jacobian(self, h: Vector) -> arb_mat:
        operator = self._operator
        if self._degree == 0:
            return arb_mat(len(h), len(h))
        if self._constant_jacobian is not None:
            return self._constant_jacobian
        if not operator.ridges:
            return arb_mat(operator.linear.balls)
        slopes = arb_mat(len(operator.ridges), len(operator.ridges))
        for j, slope in enumerate(self._slopes(h)):
            slopes[j, j] = slope
        jacobian = operator.linear.balls + operator.spread.balls * (slopes * operator.gather.balls)
        if self._degree == 1:
            self._constant_jacobian = jacobian
        return jacobian
