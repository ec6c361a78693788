"""The benchmarks' problems, drawn from fixed seeds."""

import random
from fractions import Fraction
from typing import Any

import numpy as np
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


def skew_cubic(d: int) -> dict[str, Any]:
    """A banded rotation plus x³, on x ≥ 0. It is monotone, and not strongly so."""
    A = diags_array([-1.0, -2.0, 2.0, 1.0], offsets=(-2, -1, 1, 2), shape=(d, d)).tocsr()
    b = np.random.default_rng(d).integers(-30, 30, d) / 10
    orthant = {"kind": "box", "lower": 0}
    return {"operator": lambda x: A @ x + x**3 + b, "start": [0] * d, "set": orthant}


def shipping(side: int, goods: int) -> dict[str, Any]:
    """Each good crosses a square grid of two-way roads, whose costs are quartic in their loads."""
    same: Any = np.eye(side, dtype=int)
    line = same[:, 1:] - same[:, :-1]
    one_way = np.hstack([np.kron(line, same), np.kron(same, line)])
    roads = np.hstack([one_way, -one_way])
    towns, tolls = np.eye(side**2, dtype=int), 1 + np.arange(roads.shape[1]) % 3
    supplies = [(10 + k) * (towns[k] - towns[-1 - k]) for k in range(goods)]

    def costs(x: Any) -> Any:
        return np.tile(tolls * (1 + 0.15 * (x.reshape(goods, -1).sum(axis=0) / 10) ** 4), goods)

    balance = {"Aeq": np.kron(np.eye(goods, dtype=int), roads), "beq": np.concatenate(supplies)}
    return {"operator": costs, "set": {"kind": "polytope", "lower": 0, "upper": 100, **balance}}
