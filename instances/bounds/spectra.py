"""Certified bounds on eigenvalues. A float suggests a bound and exact arithmetic proves it."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat

from instances.arithmetic import sparse
from instances.arithmetic.numerals import rational, rounded
from instances.arithmetic.reals import ONE, ZERO, sqrt
from instances.arithmetic.sparse import Rows
from instances.bounds.definite import (
    SMALL,
    bandwidth,
    is_positive_semidefinite,
    lower_band,
    narrowed,
)

_TRIES = 16


def least_eigenvalue(S: Rows) -> fmpq:
    """A λ with S ⪰ λI, near the greatest such λ."""
    size, scaled = _normalized(S)
    if size == 0:
        return ZERO
    if len(S) > 10 * SMALL and 20 * bandwidth(scaled := narrowed(scaled)) < len(S):
        from scipy.linalg import eigvals_banded

        guess = eigvals_banded(lower_band(scaled), lower=True, select="i", select_range=(0, 0))[0]
    else:
        guess = np.linalg.eigvalsh(_floats(scaled))[0]
    # This ends, because S − λI is diagonally dominant in the end.
    return next(_proved(S, sparse.identity(len(S)), _candidates(guess, size)))


def greatest_eigenvalue(S: Rows) -> fmpq:
    return -least_eigenvalue([sparse.mixed([(-ONE, row)]) for row in S])


def least_ratio(S: Rows, gram: Rows) -> fmpq | None:
    """A λ with S ⪰ λ·gram, near the greatest, if one is found. `gram` is positive definite."""
    if not any(S) or gram == sparse.identity(len(S)):
        return least_eigenvalue(S)
    if len(S) <= 4 * SMALL:
        quotient = sparse.to_dense(gram, len(S)).solve(sparse.to_dense(S, len(S)))
        size, scaled = _normalized(sparse.from_dense(quotient.tolist()))
        guess = np.linalg.eigvals(_floats(scaled)).real.min()
    else:
        from scipy.linalg import eigh

        (size, scaled), (unit, scaled_gram) = _normalized(S), _normalized(gram)
        size /= unit
        try:
            [guess] = eigh(
                _floats(scaled), _floats(scaled_gram), eigvals_only=True, subset_by_index=(0, 0)
            )
        except np.linalg.LinAlgError:
            return None
    return next(_proved(S, gram, islice(_candidates(guess, size), _TRIES)), None)


def _normalized(S: Rows) -> tuple[fmpq, Rows]:
    size = max((abs(entry) for row in S for entry in row.values()), default=ZERO)
    return size, [{j: entry / size for j, entry in row.items()} for row in S] if size else S


def _floats(S: Rows) -> Any:
    dense = np.zeros((len(S), len(S)))
    for i, row in enumerate(S):
        dense[i, list(row)] = list(map(float, row.values()))
    return dense


def _proved(S: Rows, gram: Rows, candidates: Iterator[fmpq]) -> Iterator[fmpq]:
    tried = set()
    for candidate in candidates:
        if candidate not in tried:
            tried.add(candidate)
            if is_positive_semidefinite(sparse.combined(ONE, S, -candidate, gram)):
                yield candidate


def _candidates(scaled_guess: float, size: fmpq) -> Iterator[fmpq]:
    """Falling guesses of the least eigenvalue. The round ones come first, as they may be exact."""
    guess, margin = rational(float(scaled_guess)) * size, size / 10**12
    if abs(guess) > margin:
        yield from (rounded(guess, 8), rounded(guess - margin, 8, "down"))
    while True:
        if guess - margin <= 0 <= guess + margin:
            yield ZERO
        yield rounded(guess - margin, 8, "down")
        margin *= 100


def root_above(squared: fmpq) -> fmpq:
    """√squared if that is a short rational, and otherwise four digits rounded up."""
    root = sqrt(squared)
    return root if isinstance(root, fmpq) and root.height_bits() <= 16 else rounded(root, 4, "up")


def spectral_norm(matrix: fmpq_mat | Rows) -> fmpq:
    """An upper bound."""
    rows = sparse.from_dense(matrix.tolist()) if isinstance(matrix, fmpq_mat) else matrix
    columns = 1 + max((max(row) for row in rows if row), default=0)
    gram = sparse.product(sparse.transposed(rows, columns), rows, columns)
    return root_above(greatest_eigenvalue(gram))
