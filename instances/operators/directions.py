"""Dense rational vectors u_1, …, u_n, kept as integers over one denominator for fast products."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from flint import arb_mat, fmpq, fmpq_mat, fmpz, fmpz_mat

from instances.arithmetic.floats import floats
from instances.arithmetic.reals import ZERO, Point, Real, Vector, is_zero
from instances.errors import InputError

MAX_BITS = 4_096  # of the common denominator, and of a numerator over it


class Directions:
    """The rows of a matrix U with room for `count` of them. A row is 0 until it is added."""

    def __init__(self, count: int, dimension: int, rows: Iterable[Point] = ()) -> None:
        self.count, self.dimension = count, dimension
        self.rows: list[dict[int, fmpq]] = []  # without their zeros
        self.floats = np.zeros((count, dimension))
        self._integers, self._denominator = fmpz_mat(count, dimension), fmpz(1)
        self._balls: arb_mat | None = None
        self._norm_squared: fmpq | None = None
        for row in rows:
            self.add(row)

    def __reduce__(self) -> tuple[Any, ...]:
        return Directions, (self.count, self.dimension, self.dense())

    def add(self, u: Point) -> None:
        i, row = len(self.rows), {j: u_j for j, u_j in enumerate(u) if u_j}
        common = self._denominator
        for u_j in row.values():
            common = common.lcm(u_j.q)
            if max(common.bit_length(), u_j.height_bits()) > MAX_BITS:
                raise InputError(f"its numbers need more than {MAX_BITS:,} bits")
        if common != self._denominator:
            self._integers *= common // self._denominator
        self._denominator, self._balls, self._norm_squared = common, None, None
        for j, u_j in row.items():
            self._integers[i, j] = (u_j * common).p
        self.floats[i, list(row)] = floats(row.values())
        self.rows.append(row)

    def dense(self) -> list[Point]:
        return [tuple(row.get(j, ZERO) for j in range(self.dimension)) for row in self.rows]

    @property
    def is_sparse(self) -> bool:
        return sum(map(len, self.rows)) <= 4 * self.count

    def coordinates(self, x: Vector) -> list[Real]:
        """U x."""
        return self._product(x, transposed=False)

    def combination(self, weights: Vector) -> list[Real]:
        """Σ weights_i u_i."""
        return self._product(weights, transposed=True)

    def _product(self, x: Vector, transposed: bool) -> list[Real]:
        shape = (1, len(x)) if transposed else (len(x), 1)
        U: Any
        factor: Any
        if len(exact := [x_i for x_i in x if isinstance(x_i, fmpq)]) == len(x):
            U, (factor, below) = self._integers, fmpq_mat(*shape, exact).numer_denom()
        elif self.is_sparse:
            return self._sparse_product(x, transposed)
        else:
            if self._balls is None:
                self._balls = arb_mat(self._integers)
            U, factor, below = self._balls, arb_mat(*shape, list(x)), fmpz(1)
        unit, product = fmpq(1, below * self._denominator), factor * U if transposed else U * factor
        return [ZERO if is_zero(entry) else entry * unit for entry in product.entries()]

    def _sparse_product(self, x: Vector, transposed: bool) -> list[Real]:
        product: list[Real] = [ZERO] * (self.dimension if transposed else self.count)
        for i, row in enumerate(self.rows):
            for j, entry in row.items():
                source, target = (i, j) if transposed else (j, i)
                if not is_zero(x[source]):
                    product[target] = product[target] + entry * x[source]
        return product

    def norm_squared(self) -> fmpq:
        """At least ‖U‖², by Gershgorin's theorem on U Uᵀ. It is 1 for orthonormal rows."""
        if self._norm_squared is None:
            gram = self._integers * self._integers.transpose()
            largest = max(sum(map(abs, row)) for row in gram.tolist())
            self._norm_squared = fmpq(largest, self._denominator**2)
        return self._norm_squared
