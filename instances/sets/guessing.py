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
    return np.array([float(max(-_FAR, min(entry / unit, _FAR))) for entry in entries])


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
        loose = sorted(filter(None, scaled), key=log2) or [ONE]
        A, b = self._normals, _floats(scaled, loose[len(loose) // 4])
        weights = {i: m * self._sizes[i] for i, m in multipliers if i >= e}
        capped = np.minimum(_floats(list(weights.values()), -min(weights.values())), _HEAVIEST)
        cost = -capped @ A[list(weights)]
        found = linprog(cost, A[e:], b[e:], A[:e], b[:e], (None, None), "highs-ds")
        if not found.success:
            return None
        ranked = np.lexsort((found.ineqlin.residual, found.ineqlin.marginals == 0))
        return [*range(e), *(e + int(i) for i in ranked)]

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
