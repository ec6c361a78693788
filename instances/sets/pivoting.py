"""Exact quadratic and linear programs over rows ⟨a, x⟩ ≤ b, in rational arithmetic.

Each search ends only where the optimality conditions hold exactly, so an answer does not depend on
the path to it. The last answer is the next search's start.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from instances.arithmetic.reals import ZERO, Point
from instances.errors import InputError
from instances.sets.base import unit_vector

Row = tuple[Point, fmpq]
EMPTY = "the polytope is empty: no point satisfies all of its constraints"
_PLACEHOLDER = -1


def matrix(rows: Sequence[Sequence[fmpq]], columns: int) -> fmpq_mat:
    return fmpq_mat(len(rows), columns, [entry for row in rows for entry in row])


def column(entries: Sequence[fmpq]) -> fmpq_mat:
    return fmpq_mat(len(entries), 1, list(entries))


def reduced_rows(rows: Sequence[Point], columns: int) -> list[Point]:
    """The non-zero rows of the reduced echelon form."""
    echelon, rank = matrix(rows, columns).rref()
    return [tuple(row) for row in echelon.tolist()[:rank]]


class Face(NamedTuple):
    """Independent rows held as equations. y projects to y − normalsᵀ·(weights·y − shifts)."""

    rows: tuple[int, ...]
    normals: fmpq_mat
    weights: fmpq_mat
    shifts: fmpq_mat
    projector: fmpq_mat


class Basis(NamedTuple):
    """A vertex, the rows that meet there, and the inverse of their matrix."""

    rows: tuple[int, ...]
    inverse: fmpq_mat
    vertex: fmpq_mat


class Constraints:
    """The first `equations` rows are independent equations, and the rest are inequalities."""

    def __init__(self, dimension: int, equations: Sequence[Row], inequalities: Sequence[Row]):
        independent = reduced_rows([(*a, b) for a, b in equations], dimension + 1)
        if any(not any(row[:-1]) for row in independent):
            raise InputError(EMPTY)
        self.dimension, self.equations = dimension, len(independent)
        self.rows = [(row[:-1], row[-1]) for row in independent] + list(dict.fromkeys(inequalities))
        self._normals = matrix([a for a, _ in self.rows], dimension)
        self._levels = column([b for _, b in self.rows])
        self._identity = matrix([unit_vector(dimension, i) for i in range(dimension)], dimension)
        self.face = lru_cache(maxsize=256)(self._face)
        self._active = tuple(range(self.equations))
        self.first_basis = self._basis = self._find_vertex()

    def slacks(self, x: fmpq_mat) -> list[fmpq]:
        return list((self._levels - self._normals * x).entries())

    def _face(self, rows: tuple[int, ...]) -> Face:
        normals = matrix([self.rows[i][0] for i in rows], self.dimension)
        inverse = (normals * normals.transpose()).inv()
        weights, shifts = inverse * normals, inverse * column([self.rows[i][1] for i in rows])
        return Face(rows, normals, weights, shifts, self._identity - normals.transpose() * weights)

    def project(self, y: Point) -> tuple[fmpq_mat, Face]:
        """The nearest point and its face, by Goldfarb and Idnani's dual active-set method."""
        rows, target = self._active, column(y)
        while True:
            face = self.face(rows)
            multipliers = face.weights * target - face.shifts
            signed = zip(rows, multipliers.entries(), strict=True)
            if negative := [i for i, m in signed if i >= self.equations and m < 0]:
                rows = tuple(i for i in rows if i not in negative)
                continue
            x = target - face.normals.transpose() * multipliers
            slacks = self.slacks(x)
            if min(slacks, default=ZERO) >= 0:
                self._active = rows
                return x, face
            rows = self._admit(slacks.index(min(slacks)), -min(slacks), rows, multipliers.entries())

    def _admit(
        self, new: int, excess: fmpq, rows: tuple[int, ...], multipliers: list[fmpq]
    ) -> tuple[int, ...]:
        """Push along a violated row until it holds, releasing rows whose multipliers reach 0."""
        normal = column(self.rows[new][0])
        while True:
            face = self.face(rows)
            rates = (face.weights * normal).entries()
            speed = (normal.transpose() * face.projector * normal)[0, 0]
            limits = [
                (multipliers[k] / rate, k)
                for k, rate in enumerate(rates)
                if rows[k] >= self.equations and rate > 0
            ]
            if speed and (not limits or excess / speed <= min(limits)[0]):
                return tuple(sorted((*rows, new)))
            if not limits:
                raise InputError(EMPTY)
            push, released = min(limits)
            excess -= push * speed
            multipliers = [m - push * rate for m, rate in zip(multipliers, rates, strict=True)]
            del multipliers[released]
            rows = rows[:released] + rows[released + 1 :]

    def _exchange(self, basis: Basis, k: int, new: int, vertex: fmpq_mat) -> Basis:
        unit = column(unit_vector(self.dimension, k))
        row = column(self.rows[new][0]).transpose() * basis.inverse
        inverse = basis.inverse - basis.inverse * unit * ((row - unit.transpose()) / row[0, k])
        return Basis((*basis.rows[:k], new, *basis.rows[k + 1 :]), inverse, vertex)

    def _pivot(self, basis: Basis, k: int, sign: int = -1) -> Basis | None:
        """Leave the basis's k-th row along an edge, as far as the first row in the way, if any."""
        edge = sign * basis.inverse * column(unit_vector(self.dimension, k))
        rates, slacks = (self._normals * edge).entries(), self.slacks(basis.vertex)
        limits = [(slacks[i] / rate, i) for i, rate in enumerate(rates) if rate > 0]
        if not limits:
            return None
        length, new = min(limits)
        return self._exchange(basis, k, new, basis.vertex + edge * length)

    def _find_vertex(self) -> Basis:
        """Pin a feasible point with placeholder rows, then trade each of them for a real row.

        A placeholder stays where the set holds a whole line.
        """
        point, _ = self.project((ZERO,) * self.dimension)
        basis = Basis((_PLACEHOLDER,) * self.dimension, self._identity, point)
        for i in range(self.equations):
            row = (column(self.rows[i][0]).transpose() * basis.inverse).entries()
            k = next(k for k, entry in enumerate(row) if entry and basis.rows[k] == _PLACEHOLDER)
            basis = self._exchange(basis, k, i, point)
        for k in range(self.dimension):
            if basis.rows[k] == _PLACEHOLDER:
                basis = self._pivot(basis, k) or self._pivot(basis, k, 1) or basis
        return basis

    def is_bounded(self) -> bool:
        """Along a ray that is not part of a line, the sum of the slacks grows without bound."""
        total = matrix([(fmpq(-1),) * len(self.rows)], len(self.rows)) * self._normals
        return _PLACEHOLDER not in self.first_basis.rows and bool(
            self.maximize(tuple(total.entries()))
        )

    def maximize(self, g: Point, start: Basis | None = None) -> Basis | None:
        """An optimal basis for ⟨g, ·⟩, or None if that is unbounded. Bland's rule never cycles."""
        basis: Basis | None = start or self._basis
        objective = column(g).transpose()
        while basis:
            signed = list(zip(basis.rows, (objective * basis.inverse).entries(), strict=True))
            if any(i == _PLACEHOLDER and m for i, m in signed):
                return None
            negative = [i for i, m in signed if i >= self.equations and m < 0]
            if not negative:
                self._basis = basis
                return basis
            basis = self._pivot(basis, basis.rows.index(min(negative)))
        return None
