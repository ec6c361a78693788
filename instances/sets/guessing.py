"""Float64 guesses at the rows that hold with equality at an optimum. They decide nothing.

SciPy is imported on first use, since that takes longer than any small exact program.
"""

from collections.abc import Sequence

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from instances.arithmetic.reals import ONE, Point, log2

Floats = NDArray[np.float64]

_FAR = fmpq(10**15)
_HEAVIEST = 1e5


def _floats(entries: Sequence[fmpq], unit: fmpq) -> Floats:
    return np.array([float(max(-_FAR, min(e / unit, _FAR))) if e else 0.0 for e in entries])


def _typical(slacks: Sequence[fmpq]) -> fmpq:
    loose = sorted(filter(None, slacks), key=log2) or [ONE]
    return abs(loose[len(loose) // 4])


class FloatRows:
    """Rows ⟨a, x⟩ ≤ b, of which the first `equations` are equations, scaled to fit a float."""

    def __init__(self, normals: Sequence[Point], equations: int) -> None:
        self._sizes = [max(map(abs, a)) or ONE for a in normals]
        self._normals = np.array(list(map(_floats, normals, self._sizes)))
        self._equations = equations

    def _scaled(self, slacks: Sequence[fmpq]) -> list[fmpq]:
        return [slack / size for slack, size in zip(slacks, self._sizes, strict=True)]

    def at_maximum(
        self, multipliers: Sequence[tuple[int, fmpq]], slacks: Sequence[fmpq]
    ) -> list[int] | None:
        """All rows, those of HiGHS's optimal basis first, given a vertex's slacks.

        The objective is Σ multiplier·row. The worst multiplier becomes −1 and large ones are
        capped, so a second call sees what was too small for the first (iterative refinement).
        """
        from scipy.optimize import linprog

        scaled, e = self._scaled(slacks), self._equations
        A, b = self._normals, _floats(scaled, _typical(scaled))
        weights = {i: m * self._sizes[i] for i, m in multipliers if i >= e}
        worst = abs(min(weights.values()))
        capped = np.minimum(_floats(list(weights.values()), worst), _HEAVIEST)
        cost = -capped @ A[list(weights)]
        found = linprog(cost, A[e:], b[e:], A[:e], b[:e], (None, None), "highs-ds")
        if not found.success:
            return None
        ranked = np.lexsort((found.ineqlin.residual, found.ineqlin.marginals == 0))
        return [*range(e), *(e + int(i) for i in ranked)]

    def inside(self, levels: Sequence[fmpq]) -> Point | None:
        """A point that is off every row that some point of the set is off.

        It is x/α for the greatest Σt with A x + t ≤ α b, 0 ≤ t ≤ 1 and α ≥ 1, and a small α.
        """
        from scipy.optimize import linprog
        from scipy.sparse import eye_array, hstack

        (n, d), e = self._normals.shape, self._equations
        unit = min(map(abs, filter(None, scaled := self._scaled(levels))), default=ONE)
        b = np.minimum(_floats(scaled, unit), 1e9)[:, None]
        A = hstack([self._normals, -b, eye_array(n, n - e, k=-e)], format="csr")
        cost = [0] * d + [1e-6] + [-1] * (n - e)
        bounds = [(None, None)] * d + [(1, None)] + [(0, 1)] * (n - e)
        found = linprog(cost, A[e:], np.zeros(n - e), A[:e], np.zeros(e), bounds)
        if not found.success:
            return None
        return tuple(fmpq(round(x * 100), round(found.x[d] * 100)) * unit for x in found.x[:d])

    def at_nearest(self, slacks: Sequence[fmpq]) -> list[int] | None:
        """The rows that push a point with these slacks onto the set.

        This is Lawson and Hanson's reduction of least distance to non-negative least squares.
        """
        from scipy.optimize import nnls

        scaled, e = self._scaled(slacks), self._equations
        miss = max((-min(scaled), *scaled[:e]))
        if miss <= 0:
            return list(range(e))
        columns = -np.column_stack([self._normals, _floats(scaled, miss)])
        target = np.zeros(columns.shape[1])
        target[-1] = 1
        try:
            weights, _ = nnls(np.vstack([columns, -columns[:e]]).T, target)
        except (RuntimeError, np.linalg.LinAlgError):
            return None
        return [i for i in range(len(scaled)) if i < e or weights[i] > 0]
