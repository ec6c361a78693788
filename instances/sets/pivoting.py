"""Exact quadratic and linear programs over rows ⟨a, x⟩ ≤ b, in rational arithmetic.

Each search ends only where the optimality conditions hold exactly, so an answer does not depend on
the path to it. A search starts from the last answer, or in a large system from a float's guess.
"""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, NamedTuple

from flint import fmpq, fmpq_mat

from instances.arithmetic.reals import ONE, ZERO, Point
from instances.errors import InputError
from instances.sets.base import Row as Row
from instances.sets.base import unit_vector

if TYPE_CHECKING:
    from instances.sets.guessing import FloatRows

EMPTY = "the polytope is empty: no point satisfies all of its constraints"
_PLACEHOLDER = -1
_GUESSES = 6  # in one linear program
GUESS_FROM = 400  # entries; below this, exact pivots are faster than a call to a float solver
WIDE = 40  # from this dimension on, a pivot or a program for each coordinate takes too long


def matrix(rows: Sequence[Sequence[fmpq]], columns: int) -> fmpq_mat:
    return fmpq_mat(len(rows), columns, [entry for row in rows for entry in row])


def column(entries: Sequence[fmpq]) -> fmpq_mat:
    return fmpq_mat(len(entries), 1, list(entries))


def reduced_rows(rows: Sequence[Point], columns: int) -> list[Point]:
    """The non-zero rows of the reduced echelon form."""
    echelon, rank = matrix(rows, columns).rref()
    return [tuple(row) for row in echelon.tolist()[:rank]]


def independent(vectors: Sequence[Point], length: int) -> list[int]:
    """The places of those vectors that do not depend on the ones before them."""
    echelon, rank = matrix(vectors, length).transpose().rref()
    return [row.index(ONE) for row in echelon.tolist()[:rank]]


def _first_in_the_way(slacks: list[fmpq], rates: list[fmpq]) -> tuple[fmpq, int] | None:
    """How far an edge goes, and the row that ends it. A tie goes to the lowest row."""
    return min(((slacks[i] / rate, i) for i, rate in enumerate(rates) if rate > 0), default=None)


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
        distinct = {str(row): row for row in inequalities}  # A rational is slow to hash.
        self.rows = [(row[:-1], row[-1]) for row in independent] + list(distinct.values())
        self._normals = matrix([a for a, _ in self.rows], dimension)
        self._levels = column([b for _, b in self.rows])
        self._identity = matrix([unit_vector(dimension, i) for i in range(dimension)], dimension)
        self.face = lru_cache(maxsize=256)(self._face)
        self._active = tuple(range(self.equations))
        self.first_basis = self._basis = self._find_vertex()

    @cached_property
    def floats(self) -> "FloatRows | None":
        if len(self.rows) == self.equations or len(self.rows) * self.dimension < GUESS_FROM:
            return None
        from instances.sets.guessing import FloatRows

        return FloatRows([a for a, _ in self.rows], self.equations)

    def _independent(self, rows: Sequence[int]) -> tuple[int, ...]:
        return tuple(rows[k] for k in independent([self.rows[i][0] for i in rows], self.dimension))

    def slacks(self, x: fmpq_mat) -> list[fmpq]:
        return list((self._levels - self._normals * x).entries())

    def _face(self, rows: tuple[int, ...]) -> Face:
        normals = matrix([self.rows[i][0] for i in rows], self.dimension)
        inverse = (normals * normals.transpose()).inv()
        weights, shifts = inverse * normals, inverse * column([self.rows[i][1] for i in rows])
        return Face(rows, normals, weights, shifts, self._identity - normals.transpose() * weights)

    def project(self, y: Point) -> tuple[fmpq_mat, Face]:
        """The nearest point and its face, by Goldfarb and Idnani's dual active-set method."""
        rows, target, floats = self._active, column(y), self.floats
        while True:
            face = self.face(rows)
            multipliers = face.weights * target - face.shifts
            signed = zip(rows, multipliers.entries(), strict=True)
            if not (negative := [i for i, m in signed if i >= self.equations and m < 0]):
                x = target - face.normals.transpose() * multipliers
                slacks = self.slacks(x)
                if (least := min(slacks, default=ZERO)) >= 0:
                    self._active = rows
                    return x, face
            guess, floats = floats.at_nearest(self.slacks(target)) if floats else None, None
            if guess is not None:
                rows = self._independent(guess)
            elif negative:
                rows = tuple(i for i in rows if i not in negative)
            else:
                rows = self._admit(slacks.index(least), -least, rows, multipliers.entries())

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
        limit = _first_in_the_way(self.slacks(basis.vertex), (self._normals * edge).entries())
        return limit and self._exchange(basis, k, limit[1], basis.vertex + edge * limit[0])

    def vertices(self, most_bases: int) -> list[Point] | None:
        """Every vertex of a bounded set, or None if they have more than `most_bases` bases.

        Bland's rule leads from the first basis to any vertex, and this takes every pivot it may.
        """
        # A pivot waits for its turn, so a count that is too large shows after a few of them.
        pending: list[tuple[Basis, int | None]] = [(self.first_basis, None)]
        found, seen = [], {frozenset(self.first_basis.rows)}
        for before, leaving in pending:
            basis = before if leaving is None else self._pivot(before, leaving)
            assert basis is not None
            found.append(tuple(basis.vertex.entries()))
            slacks = self.slacks(basis.vertex)
            for k, rates in enumerate((-self._normals * basis.inverse).transpose().tolist()):
                if basis.rows[k] < self.equations:
                    continue
                limit = _first_in_the_way(slacks, rates)
                assert limit is not None
                if (rows := frozenset((*basis.rows[:k], limit[1], *basis.rows[k + 1 :]))) in seen:
                    continue
                if len(seen) >= most_bases:
                    return None
                seen.add(rows)
                pending.append((basis, k))
        return list(dict.fromkeys(found))

    def _find_vertex(self) -> Basis:
        """Pin a feasible point with placeholder rows, then trade each of them for a real row.

        A placeholder stays where the set holds a whole line.
        """
        origin = (ZERO,) * self.dimension
        if self.dimension >= WIDE:
            uneven = [(i, fmpq(100 + i * i % 97)) for i in range(len(self.rows))]
            if guess := self._guess_basis(uneven, Basis((), self._identity, column(origin))):
                return guess
        point, _ = self.project(origin)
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
        objective, guesses = column(g).transpose(), _GUESSES if self.floats else 0
        while basis:
            signed = list(zip(basis.rows, (objective * basis.inverse).entries(), strict=True))
            if any(i == _PLACEHOLDER and m for i, m in signed):
                return None
            negative = [i for i, m in signed if i >= self.equations and m < 0]
            if not negative:
                self._basis = basis
                return basis
            guess = self._guess_basis(signed, basis) if guesses else None
            guesses = guesses - 1 if guess else 0
            basis = guess or self._pivot(basis, basis.rows.index(min(negative)))
        return None

    def _guess_basis(self, multipliers: list[tuple[int, fmpq]], known: Basis) -> Basis | None:
        """The basis that a float solver finds best, if it is exactly feasible."""
        ranked = self.floats and self.floats.at_maximum(multipliers, self.slacks(known.vertex))
        if not ranked:
            return None
        d = self.dimension
        lines = [k for k, i in enumerate(known.rows) if i == _PLACEHOLDER]
        rows = self._independent(ranked[: d - len(lines)])
        if len(rows) < d - len(lines):
            rows = self._independent(ranked)
        if len(rows) < d - len(lines):
            return None
        # A placeholder holds its own coordinate still.
        pinned = [(unit_vector(d, k), known.vertex[k, 0]) for k in lines]
        held, names = [self.rows[i] for i in rows], list(rows)
        for k, row in zip(lines, pinned, strict=True):
            held.insert(k, row)
            names.insert(k, _PLACEHOLDER)
        inverse = matrix([a for a, _ in held], d).inv()
        vertex = inverse * column([b for _, b in held])
        return Basis(tuple(names), inverse, vertex) if min(self.slacks(vertex)) >= 0 else None
