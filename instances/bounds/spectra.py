"""Certified bounds on eigenvalues. A float suggests a bound and exact arithmetic proves it."""

from collections.abc import Iterator

import numpy as np
from flint import fmpq, fmpq_mat

from instances.arithmetic.numerals import rational, rounded
from instances.arithmetic.reals import ZERO, sqrt


def identity(size: int) -> fmpq_mat:
    return fmpq_mat(size, size, [int(i == j) for i in range(size) for j in range(size)])


def is_positive_semidefinite(symmetric: fmpq_mat) -> bool:
    rows = symmetric.tolist()
    if all(2 * row[i] >= sum(map(abs, row), ZERO) for i, row in enumerate(rows)):
        return True
    # det(t + S) has real roots, and none is positive just when no coefficient is negative.
    return all(coefficient >= 0 for coefficient in (-symmetric).charpoly().coeffs())


def least_eigenvalue(symmetric: fmpq_mat, gram: fmpq_mat | None = None) -> fmpq:
    """A λ with S ⪰ λ·gram, near the greatest such λ. `gram` is positive definite."""
    gram = identity(symmetric.nrows()) if gram is None else gram
    return next(
        candidate
        for candidate in _candidates(gram.solve(symmetric))
        if is_positive_semidefinite(symmetric - gram * candidate)
    )


def _candidates(matrix: fmpq_mat) -> Iterator[fmpq]:
    """Falling guesses of the least eigenvalue. The round ones come first, as they may be exact."""
    size = max(map(abs, matrix.entries()), default=ZERO)
    if size == 0:
        yield ZERO
    floats = np.array([[float(entry / size) for entry in row] for row in matrix.tolist()])
    guess, margin = rational(float(np.linalg.eigvals(floats).real.min())) * size, size / 10**12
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


def spectral_norm(matrix: fmpq_mat) -> fmpq:
    """An upper bound."""
    return root_above(-least_eigenvalue(-matrix.transpose() * matrix))
