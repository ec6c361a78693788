"""A sparse problem stays sparse, from its first step to the enclosure of its solution."""

import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
from scipy.sparse import diags_array

from benchmarks.problems import banded
from perseus_verify import check, run, solve


def solved(d):
    found = solve(banded(d))
    assert found.status == "solved"
    assert found.error < Fraction(1, 10**30)


def checked(d):
    assert check(run(banded(d), 2, 2)).claims["step-sum"].verdict == "holds"


@pytest.mark.parametrize("work", [solved, checked])
def test_memory_grows_with_the_entries(work):
    def peak(d):
        tracemalloc.start()
        work(d)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    work(110)  # SciPy's modules load here.
    assert peak(480) < 8 * peak(120)  # The entries grow 4 times, and a dense matrix 16 times.


@pytest.mark.parametrize("size", ["1", "1e-400", "1e400"])
def test_the_error_covers_a_known_solution_at_any_scale(size):
    d, size = 100, Fraction(size)
    rows = diags_array([-1.0, 5.0, -2.0], offsets=(-1, 0, 1), shape=(d, d)).toarray()
    A = rows.astype(int).astype(object) * size
    solution = np.array([Fraction(i % 7 - 3, 3**70 + i) + Fraction(1, 3) for i in range(d)])
    box = {"kind": "box", "lower": -1, "upper": 1}
    found = solve({"matrix": A.tolist(), "offset": list(-A @ solution), "set": box})
    assert found.status == "solved"
    assert sum((np.array(found.x) - solution) ** 2) <= found.error**2 < Fraction(1, 10**50)
