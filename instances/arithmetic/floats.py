"""Float64 copies, for guesses only. An entry out of range becomes infinite or 0."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from instances.arithmetic.reals import Real, ball, precision


def floats(values: Iterable[Real]) -> list[float]:
    with precision(64):
        return [float(ball(value)) for value in values]


def is_sparse(entries: int, shape: tuple[int, int]) -> bool:
    """Whether work on the entries alone beats compiled work on the whole matrix."""
    return shape[1] > 30 and 10 * entries < shape[0] * shape[1]


def float_matrix(entries: Mapping[tuple[int, int], Real], shape: tuple[int, int]) -> Any:
    """A NumPy array, or a SciPy sparse array."""
    rows, columns = np.array(list(entries), dtype=int).reshape(-1, 2).T
    values = floats(entries.values())
    if is_sparse(len(entries), shape):
        from scipy.sparse import csr_array  # slow to import, and small problems do without

        return csr_array((values, (rows, columns)), shape=shape, dtype=float)
    dense = np.zeros(shape)
    dense[rows, columns] = values
    return dense
