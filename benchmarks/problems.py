"""The benchmarks' problems, drawn from fixed seeds."""

import random
from fractions import Fraction
from typing import Any

from scipy.sparse import diags_array


def dense_cubic(d: int) -> dict[str, Any]:
    """A x + b + Uᵀ(U x)³ with a dense skew A and a dense U. Every third bound stays active."""
    draw = random.Random(d).randint
    B = [[Fraction(draw(-100, 100), 100) for _ in range(d)] for _ in range(d)]
    U = [[Fraction(draw(-100, 100), 50 * d) for _ in range(d)] for _ in range(d)]
    return {
        "matrix": [[(B[i][j] - B[j][i]) / 4 for j in range(d)] for i in range(d)],
        "offset": [Fraction(draw(-100, 100), 100) - (0 if i % 3 else 12) for i in range(d)],
        "ridges": {"directions": U, "power": 3},
        "start": [0 if i % 3 else 1 for i in range(d)],
        "set": {"kind": "box", "lower": -1, "upper": 1},
    }


def banded(d: int) -> dict[str, Any]:
    """Diffusion with drift on a box: five diagonals, monotone and not symmetric."""
    draw = random.Random(d).randint
    return {
        "matrix": diags_array([-1.0, -3.0, 6.0, -1.0, -1.0], offsets=range(-2, 3), shape=(d, d)),
        "offset": [draw(-9, 9) for _ in range(d)],
        "set": {"kind": "box", "lower": -1, "upper": 1},
    }


def polytope(rows: int, d: int) -> dict[str, Any]:
    """The projection of a point on a polytope whose rows alone make it bounded."""
    draw = random.Random(rows).randint
    A = [[draw(-9, 9) for _ in range(d)] for _ in range(rows)]
    return {
        "matrix": [[int(i == j) for j in range(d)] for i in range(d)],
        "offset": [draw(-9, 9) for _ in range(d)],
        "set": {"kind": "polytope", "A": A, "b": [draw(20, 60) for _ in range(rows)]},
    }
