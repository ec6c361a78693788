"""Matrices of rationals that store no zeros: a list of rows, each from column to entry."""

from collections.abc import Iterable, Sequence

from flint import fmpq, fmpq_mat

from instances.arithmetic.reals import ONE, ZERO

Row = dict[int, fmpq]
Rows = list[Row]


def from_dense(rows: Iterable[Sequence[fmpq]]) -> Rows:
    return [{j: entry for j, entry in enumerate(row) if entry} for row in rows]


def to_dense(rows: Rows, columns: int) -> fmpq_mat:
    dense = fmpq_mat(len(rows), columns)
    for i, row in enumerate(rows):
        for j, entry in row.items():
            dense[i, j] = entry
    return dense


def identity(size: int) -> Rows:
    return [{i: ONE} for i in range(size)]


def count(rows: Rows) -> int:
    return sum(map(len, rows))


def transposed(rows: Rows, columns: int) -> Rows:
    result: Rows = [{} for _ in range(columns)]
    for i, row in enumerate(rows):
        for j, entry in row.items():
            result[j][i] = entry
    return result


def mixed(terms: Iterable[tuple[fmpq, Row]]) -> Row:
    """A linear combination of rows."""
    total: Row = {}
    for weight, row in terms:
        for j, entry in row.items():
            total[j] = total.get(j, ZERO) + weight * entry
    return {j: entry for j, entry in total.items() if entry}


def combined(a: fmpq, A: Rows, b: fmpq, B: Rows) -> Rows:
    """a A + b B."""
    return [mixed([(a, left), (b, right)]) for left, right in zip(A, B, strict=True)]


def product(A: Rows, B: Rows, columns: int) -> Rows:
    work = sum(len(B[k]) for row in A for k in row)
    # Past this, FLINT's dense product wins, although every entry is then converted.
    if work > 4 * (len(A) + len(B)) * max(len(B), columns):
        return from_dense((to_dense(A, len(B)) * to_dense(B, columns)).tolist())
    return [mixed((entry, B[k]) for k, entry in row.items()) for row in A]


def outer_sum(weights: Sequence[fmpq], vectors: Rows, size: int) -> Rows:
    """Σ weight·v vᵀ."""
    weighted = [mixed([pair]) for pair in zip(weights, vectors, strict=True)]
    return product(transposed(vectors, size), weighted, size)


def length_squared(row: Row) -> fmpq:
    return sum((entry * entry for entry in row.values()), ZERO)
