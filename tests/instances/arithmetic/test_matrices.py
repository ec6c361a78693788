"""Sparse rational matrices and their float copies, against NumPy's arrays of fractions."""

from fractions import Fraction

import numpy as np
import pytest

from instances.arithmetic import sparse
from instances.arithmetic.floats import float_matrix
from tests.instances.arithmetic.drawn import Draw, exact, flint


def matrix(draw, rows, columns, density):
    """Entries are small, so that sums often cancel."""
    entries = [
        [Fraction(draw.randint(-2, 2), 3) * (draw.random() < density) for _ in range(columns)]
        for _ in range(rows)
    ]
    return sparse.from_dense([list(map(flint, row)) for row in entries]), np.array(entries)


def same(rows, expected):
    stored = {(i, j): exact(entry) for i, row in enumerate(rows) for j, entry in row.items()}
    nonzero = {place: entry for place, entry in np.ndenumerate(expected) if entry}
    return len(rows) == len(expected) and stored == nonzero


# The largest is dense enough for FLINT's product.
@pytest.mark.parametrize(("size", "density"), [(1, 1), (4, 0.5), (9, 0.2), (20, 1)])
def test_sums_and_products(size, density):
    draw = Draw(size)
    (A, a), (B, b), (C, c) = (matrix(draw, size + more, size + 1, density) for more in (0, 0, 1))
    s, t, weights = draw.fraction(), draw.fraction(), [draw.fraction() for _ in A]
    assert same(sparse.transposed(A, size + 1), a.T)
    assert same(sparse.combined(flint(s), A, flint(t), B), s * a + t * b)
    assert same(sparse.combined(flint(s), A, flint(-s), A), 0 * a)
    assert same(sparse.product(A, C, size + 1), a @ c)
    assert same(sparse.product(sparse.identity(size), A, size + 1), a)
    assert same(sparse.outer_sum(list(map(flint, weights)), A, size + 1), (a.T * weights) @ a)
    assert same(sparse.from_dense(sparse.to_dense(A, size + 1).tolist()), a)
    assert exact(sparse.length_squared(A[0])) == a[0] @ a[0]
    assert sparse.count(A) == np.count_nonzero(a)


@pytest.mark.parametrize(("size", "is_dense"), [(3, True), (40, False)])
def test_a_float_copy(size, is_dense):
    rows, expected = matrix(Draw(0), size, size + 1, 0.5 if is_dense else 0.05)
    entries = {(i, j): entry for i, row in enumerate(rows) for j, entry in row.items()}
    copy = float_matrix(entries, expected.shape)
    assert isinstance(copy, np.ndarray) == is_dense
    assert np.allclose(copy if is_dense else copy.toarray(), expected.astype(float), 1e-15, 0)
