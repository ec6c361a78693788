"""Proofs that a symmetric matrix is positive semidefinite. LAPACK guesses, and integers decide."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpq, fmpz_mat

from instances.arithmetic import sparse
from instances.arithmetic.floats import float_matrix
from instances.arithmetic.reals import ZERO, dyadic, log2
from instances.arithmetic.sparse import Rows

SMALL = 16  # up to this size, exact elimination is quicker than a guess
_FACTOR_BITS = 54
_NARROW = 12
_ELIMINATION_BITS = 200_000_000  # the total length of the numbers that a large elimination may make
_MAX_RANK_SIZE = 600


def is_positive_semidefinite(S: Rows) -> bool:
    """True is a proof. False is one only up to the size SMALL."""
    if _is_dominant(S):
        return True
    if any(row and row.get(i, ZERO) <= 0 for i, row in enumerate(S)):
        return False
    S = _principal(S, [i for i, row in enumerate(S) if row])
    if len(S) <= SMALL:
        return _by_elimination(S, None)
    S = _equilibrated(narrowed(S))
    if _by_cholesky(S):
        return True
    if _cholesky(S, -1) is None:
        return False
    # It is singular, or too nearly so for floats.
    if bandwidth(S) <= _NARROW or len(S) <= 4 * SMALL:
        return _by_elimination(S, _ELIMINATION_BITS)
    return len(S) <= _MAX_RANK_SIZE and _by_rank(S)


def _is_dominant(S: Rows) -> bool:
    return all(2 * row.get(i, ZERO) >= sum(map(abs, row.values()), ZERO) for i, row in enumerate(S))


def _principal(S: Rows, kept: Sequence[int]) -> Rows:
    place = {old: new for new, old in enumerate(kept)}
    return [{place[j]: entry for j, entry in S[i].items() if j in place} for i in kept]


def _equilibrated(S: Rows) -> Rows:
    """D S D, with a diagonal near 1."""
    D = [dyadic(1, -log2(row[i]) // 2) for i, row in enumerate(S)]
    return [{j: D[i] * entry * D[j] for j, entry in row.items()} for i, row in enumerate(S)]


def bandwidth(S: Rows) -> int:
    return max((max(row) - i for i, row in enumerate(S) if row), default=0)


def narrowed(S: Rows) -> Rows:
    """With its rows and columns in an order that gives a narrow band."""
    if bandwidth(S) <= _NARROW or 10 * sparse.count(S) > len(S) ** 2:
        return S
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    pattern = {(i, j): fmpq(1) for i, row in enumerate(S) for j in row}
    order = reverse_cuthill_mckee(csr_array(float_matrix(pattern, (len(S), len(S)))), True)
    return min(S, _principal(S, order.tolist()), key=bandwidth)


def lower_band(S: Rows) -> Any:
    """As LAPACK stores it. The entries must be within the range of floats."""
    band = np.zeros((bandwidth(S) + 1, len(S)))
    for j, row in enumerate(S):
        for i, entry in row.items():
            if i >= j:
                band[i - j, j] = float(entry)
    return band


def _cholesky(S: Rows, sign: int) -> Any:
    """The factor of S − sign·εI, for an ε that outweighs the rounding, or None."""
    from scipy.linalg import cholesky_banded

    try:
        band = lower_band(S)
        band[0] -= sign * len(band) * 2.0**-47
        return cholesky_banded(band, lower=True)
    except (OverflowError, np.linalg.LinAlgError):
        return None


def _by_cholesky(S: Rows) -> bool:
    """For any L at all, S is semidefinite if S − L Lᵀ is diagonally dominant."""
    if (band := _cholesky(S, 1)) is None:
        return False
    whole = np.rint(np.ldexp(band, _FACTOR_BITS)).astype(np.int64)
    size, width, unit = len(S), max(len(band), 8), dyadic(1, -2 * _FACTOR_BITS)
    rest = [dict(row) for row in S]
    # L Lᵀ is the sum of B Bᵀ over blocks B of columns.
    for first in range(0, size, width):
        height = min(width + len(band) - 1, size - first)
        block = np.zeros((height, min(width, height)), dtype=np.int64)
        for k in range(block.shape[1]):
            column = whole[: height - k, first + k]
            block[k : k + len(column), k] = column
        B = fmpz_mat(block.tolist())
        for i, line in enumerate((B * B.transpose()).tolist(), first):
            row = rest[i]
            for j, entry in enumerate(line, first):
                if entry:
                    row[j] = row.get(j, ZERO) - unit * entry
    return _is_dominant(rest)


def _by_elimination(S: Rows, budget: int | None) -> bool:
    rest = [{j: entry for j, entry in row.items() if j >= i} for i, row in enumerate(S)]
    spent = 0
    for i in range(len(rest)):
        row, rest[i] = rest[i], {}
        pivot = row.pop(i, ZERO)
        if pivot < 0 or (pivot == 0 and any(row.values())):
            return False
        spent += pivot.height_bits() * len(row) ** 2
        if budget is not None and spent > budget:
            return False
        for j, a in row.items() if pivot else ():
            ratio = a / pivot
            for k, b in row.items():
                if k >= j:
                    rest[j][k] = rest[j].get(k, ZERO) - ratio * b
    return True


def _by_rank(S: Rows) -> bool:
    """If the columns I are a basis of all columns, then S = Cᵀ S_II C for some C."""
    echelon, rank = sparse.to_dense(S, len(S)).rref()
    basis = [min(row) for row in sparse.from_dense(echelon.tolist()[:rank])]
    return _by_cholesky(_principal(S, basis))
