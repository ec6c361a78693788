"""The keys `matrix` and `game`."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from instances.arithmetic import sparse
from instances.arithmetic.numerals import counted, integer, rational
from instances.arithmetic.reals import ONE, ZERO
from instances.errors import MAX_DIMENSION, InputError, field
from instances.operators.matrix import MatrixOperator
from instances.progress import phase
from instances.reading.tables import Table, has_masked_entry, items
from instances.sets import ConvexSet, Product, Simplex

GAME_HINT = "If it is a game's payoff matrix, give it as `payoff` under [game], with no set"


class Matrix(NamedTuple):
    rows: sparse.Rows
    columns: int
    by_entries: bool = False

    @property
    def shape(self) -> str:
        return f"{counted(len(self.rows), 'row')} and {counted(self.columns, 'column')}"


def read_matrix(value: Any) -> Matrix:
    """From a list of rows, an array, a SciPy sparse matrix, or a table of entries."""
    if isinstance(value, Mapping) and not hasattr(value, "tocoo"):
        return _from_entries(Table(value, ("size", "entries")))
    if len(shape := getattr(value, "shape", ())) == 2:
        _require_size(max(shape))
        if hasattr(value, "tocoo"):
            listed = value.tocoo()
            return _from_arrays(shape, listed.row, listed.col, listed.data)._replace(
                by_entries=True
            )
        array = value if has_masked_entry(value) else np.asarray(value)
        if array.dtype.kind in "iuf" and not has_masked_entry(array):
            places = np.nonzero(array)
            return _from_arrays(shape, *places, array[places])
        value = array
    lines = items(value, lambda row: row)
    _require_size(len(lines))
    columns = len(items(lines[:1], lambda row: items(row, lambda entry: entry), noun="row")[0])
    rows = []
    with phase("reading the matrix", len(lines)) as advance:
        for i, line in enumerate(lines, 1):
            with field(f"row {i}"):
                entries = items(line, _unless_zero, columns)
            rows.append(
                {j: entry for j, entry in enumerate(entries) if entry is not None and entry}
            )
            advance(i)
    return Matrix(rows, columns)


def _unless_zero(entry: object) -> Any:
    return (
        None if type(entry) in (str, int, float) and entry in ("0", 0, "0.0") else rational(entry)
    )


def _require_size(size: int) -> None:
    if not 1 <= size <= MAX_DIMENSION:
        raise InputError(f"there must be from 1 to {MAX_DIMENSION:,} variables, not {size}")


def _from_arrays(shape: tuple[int, ...], *arrays: Any) -> Matrix:
    """An entry that is listed twice counts twice, as in SciPy."""
    rows: sparse.Rows = [{} for _ in range(shape[0])]
    with phase("reading the matrix"):
        for i, j, entry in zip(*arrays, strict=True):
            try:
                rows[i][int(j)] = rows[i].get(int(j), ZERO) + rational(entry)
            except InputError as error:
                raise InputError(f"row {i + 1}: entry {j + 1}: {error}") from None
    return Matrix([{j: entry for j, entry in row.items() if entry} for row in rows], shape[1])


def _from_entries(table: Table) -> Matrix:
    size = table.need("size", lambda value: integer(value, 1, MAX_DIMENSION))
    rows: sparse.Rows = [{} for _ in range(size)]

    def place(triple: object) -> None:
        *indices, entry = items(triple, rational, 3)
        with field("a row or a column"):
            i, j = (integer(index, 1, size) for index in indices)
        if j - 1 in rows[i - 1]:
            raise InputError(f"row {i}, column {j} is given twice")
        rows[i - 1][j - 1] = entry

    table.need("entries", lambda value: items(value, place))
    return Matrix([{j: entry for j, entry in row.items() if entry} for row in rows], size, True)


def square_matrix(value: object) -> Matrix:
    matrix = read_matrix(value)
    if len(matrix.rows) != matrix.columns:
        raise InputError(f"it has {matrix.shape}, and A in A x + b is square. {GAME_HINT}")
    return matrix


def read_game(value: object) -> tuple[list[str], MatrixOperator, ConvexSet]:
    """Each player maximises: F is minus each pure strategy's payoff against the other's mix."""
    table = Table(value, ("payoff", "payoffs"))
    if ("payoff" in table) == ("payoffs" in table):
        raise InputError("give either payoff, for a zero-sum game, or payoffs, one for each player")
    if "payoff" in table:
        first = second = table.need("payoff", read_matrix)
    else:
        first, second = table.need("payoffs", lambda pair: items(pair, read_matrix, 2, "player"))
        if first.shape != second.shape:
            raise InputError(
                f"payoffs: the first has {first.shape}, and the second {second.shape}. In both, a "
                "row is a strategy of the first player"
            )
    m, n = len(first.rows), first.columns
    _require_size(n)
    _require_size(m + n)
    sign = ONE if "payoff" in table else -ONE
    rows = [{m + j: -entry for j, entry in row.items()} for row in first.rows]
    rows += [sparse.mixed([(sign, column)]) for column in sparse.transposed(second.rows, n)]
    names = [f"x{i + 1}" for i in range(m)] + [f"y{j + 1}" for j in range(n)]
    F = MatrixOperator(rows, (ZERO,) * (m + n), by_entries=first.by_entries)
    return names, F, Product([Simplex(m, ONE), Simplex(n, ONE)])
