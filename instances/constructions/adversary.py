"""Directions that are nearly orthonormal, and nearly orthogonal to every point named so far."""

import numpy as np
from flint import arb_mat, fmpq

from instances.arithmetic.floats import floats
from instances.arithmetic.numerals import on_grid
from instances.arithmetic.reals import ZERO, Vector, log2, midpoints, norm, precision
from instances.constructions.hidden import MARGIN
from instances.errors import InputError
from instances.operators.directions import Directions

FARTHEST = 1_000  # the decimal exponent of the largest entry that a point may have
_GUARD_BITS = 96
_GRID = 10**16


class Adversary:
    """It only guesses. Whether its directions are good enough is certified at the end.

    A point far out needs more digits than a float has, so the points' span is also kept in balls.
    """

    def __init__(self, directions: Directions, points: int) -> None:
        d = directions.dimension
        self._directions = directions
        self._span, self._rank = arb_mat(points, d), 0
        self._size = 0  # log2 of the largest entry so far
        self._taken = np.zeros((d, d))  # an orthonormal basis of the points and the directions
        self._used = 0

    def avoid(self, x: Vector) -> None:
        """Keep every later direction orthogonal to x."""
        self._size = max(self._size, *map(log2, x))
        if self._size > FARTHEST * 3.33:
            raise InputError(f"it named a point with an entry beyond the limit of 1e{FARTHEST}")
        with precision(self._size + _GUARD_BITS):
            rest = self._off_span(x)
            if (length := norm(rest)) > MARGIN / 1000:
                unit = [entry / length for entry in rest]
                for j, entry in enumerate(midpoints(unit)):
                    self._span[self._rank, j] = entry
                self._rank += 1
                self._take(np.array(floats(unit)))

    def reveal(self) -> None:
        """Add the next direction. It is an axis as long as the method has left one alone."""
        taken = self._taken[: self._used]
        axis = np.zeros(len(self._taken))
        axis[np.argmin(np.einsum("ij,ij->j", taken, taken))] = 1
        numerators = np.rint(self._take(axis) * _GRID).astype(np.int64).tolist()
        u = tuple(fmpq(numerator, _GRID) if numerator else ZERO for numerator in numerators)
        if self._size > 8:
            with precision(self._size + _GUARD_BITS):
                u = on_grid(self._off_span(u), 16 + self._size * 31 // 100)
        self._directions.add(u)

    def _off_span(self, x: Vector) -> Vector:
        """Earlier rows have fewer digits, so one pass gains only about the guard bits."""
        rest = arb_mat(len(x), 1, list(x)).mid()
        for _ in range(2 + self._size // 64):
            rest = (rest - ((self._span * rest).mid().transpose() * self._span).transpose()).mid()
        return list(rest.entries())

    def _take(self, v: np.ndarray) -> np.ndarray:
        """The unit vector along what is new in v, which joins the basis unless it is only noise."""
        taken = self._taken[: self._used]
        for _ in range(2):
            v = v - (taken @ v) @ taken
        if (length := np.linalg.norm(v)) > 1e-14:
            self._taken[self._used] = v = v / length
            self._used += 1
        return v
