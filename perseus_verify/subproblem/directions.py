"""The linear system of a Newton step: in float64 where that will do, and else at full precision.

Its matrix is I + (J + shift·I + bend·uuᵀ)P, where J is the Jacobian of the Taylor model over σ,
P is that of the projection, and u is a unit vector.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from flint import arb, arb_mat
from numpy.typing import NDArray

from instances.arithmetic.reals import is_finite
from instances.sets.base import SparseMatrix
from perseus_verify.algorithm.arguments import Float

Floats = NDArray[np.float64]
Solver = Callable[[Floats], Floats]


def to_floats(column: arb_mat) -> Floats:
    return np.array(list(map(float, column.entries())))


def precise_direction(
    J: arb_mat, shift: Float, bend: Float, u: arb_mat, P: SparseMatrix, right: arb_mat
) -> arb_mat | None:
    d = u.nrows()
    unit, projector = arb_mat(d, d), arb_mat(d, d)
    for i in range(d):
        unit[i, i] = 1
    for (i, j), entry in P.items():
        projector[i, j] = entry
    inner = J + unit * arb(shift) + u * arb(bend) * u.transpose()
    try:
        solution = (unit + inner * projector).solve(right, algorithm="approx")
    except ZeroDivisionError:
        return None
    return solution if all(map(is_finite, solution.entries())) else None


def float_projector(P: SparseMatrix, d: int) -> Any:
    """Its diagonal if it has nothing else, as on a box. Otherwise a dense or a sparse array."""
    rows, columns = np.array(list(P), dtype=int).reshape(-1, 2).T
    entries = np.array(list(map(float, P.values())))
    if np.array_equal(rows, columns):
        return np.bincount(rows, entries, d).astype(float)  # It gives integers if P is empty.
    if d > 100 and 10 * len(P) < d * d:
        from scipy.sparse import csr_array

        return csr_array((entries, (rows, columns)), shape=(d, d))
    projector = np.zeros((d, d))
    projector[rows, columns] = entries
    return projector


def float_solver(J: Any, shift: float, bend: float, u: Floats, P: Any) -> Solver | None:
    """The system, factored. None if it is too near singular for float64 to gain digits on it."""
    # Past a hundred unknowns, a few digits an iteration still beat a factorisation in balls.
    largest_gain = 1e9 if len(u) <= 100 else 1e13
    dense = isinstance(J, np.ndarray) or (isinstance(P, np.ndarray) and P.ndim == 2)
    with np.errstate(all="ignore"):
        factored = (_dense if dense else _sparse)(J, shift, bend, u, P)
    return factored[0] if factored and factored[1] < largest_gain else None


def _dense(J: Any, shift: float, bend: float, u: Floats, P: Any) -> tuple[Solver, float] | None:
    unit = np.eye(len(u))
    inner = J + shift * unit + np.outer(bend * u, u)
    if not np.isfinite(inner).all():
        return None
    try:
        inverse = np.linalg.inv(unit + (inner * P if P.ndim == 1 else inner @ P))
    except np.linalg.LinAlgError:
        return None
    return inverse.dot, np.abs(inverse).max()


def _sparse(J: Any, shift: float, bend: float, u: Floats, P: Any) -> tuple[Solver, float] | None:
    """uuᵀ would fill the matrix, so it is added by the Sherman–Morrison formula."""
    from scipy.sparse import diags_array, eye_array
    from scipy.sparse.linalg import splu

    unit, P = eye_array(len(u)), diags_array(P) if P.ndim == 1 else P
    matrix = (unit + (J + shift * unit) @ P).tocsc()
    if not np.isfinite(matrix.data).all():
        return None
    try:
        factors = splu(matrix)
    except RuntimeError:  # SuperLU's word for "singular"
        return None
    row, response = bend * (P.T @ u), factors.solve(u)
    response = response / (1 + row @ response)

    def solve(right: Floats) -> Floats:
        first = factors.solve(right)
        return np.asarray(first - response * (row @ first))

    probe = np.random.default_rng(0).standard_normal(len(u))
    return solve, np.abs(solve(probe)).max()
