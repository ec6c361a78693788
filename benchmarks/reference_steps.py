"""One second-order step as a textbook would write it, in mpmath and in float64.

Both run the active-set Newton method on F(x) = A x + b + Uᵀ(U x)³ over [−1, 1]^d. They form the
Jacobian once and solve only for the free coordinates, so neither is slowed on purpose.
"""

from typing import Any

import mpmath
import numpy as np


def mpmath_step(A: Any, b: Any, U: Any, L: Any, v: Any, digits: int) -> tuple[Any, Any]:
    """x and λF(x), from `mp.matrix` arguments."""
    d, t = len(v), U * v
    g = A * v + b + U.T * t.apply(lambda t_j: t_j**3)
    J = A + U.T * mpmath.matrix([[3 * t[j] ** 2 * U[j, i] for i in range(d)] for j in range(d)])
    sigma = mpmath.sqrt(5 * L * mpmath.norm(g))
    x = (v - g / sigma).apply(lambda y: max(-1, min(1, y)))
    for _ in range(100):
        h = x - v
        r = mpmath.norm(h)
        G = g + J * h + 5 * L * r * h
        z = x - G / sigma
        move = z.apply(lambda y: max(-1, min(1, y))) - x
        if mpmath.norm(move) < mpmath.mpf(10) ** -digits:
            return x, (A * x + b + U.T * (U * x).apply(lambda t_j: t_j**3)) / (11 * L * r)
        free = [i for i in range(d) if abs(z[i]) < 1]
        for i in free:
            move[i] = 0
        K = J + 5 * L * (r * mpmath.eye(d) + h * h.T / r)
        right = -(G + K * move)
        block = mpmath.matrix([[K[i, j] for j in free] for i in free])
        solved = mpmath.lu_solve(block, mpmath.matrix([right[i] for i in free]))
        for i, entry in zip(free, solved, strict=True):
            move[i] = entry
        x = x + move
    raise ArithmeticError("the textbook step did not converge")


def numpy_step(A: Any, b: Any, U: Any, L: float, v: Any) -> tuple[Any, Any]:
    t = U @ v
    g, J = A @ v + b + U.T @ t**3, A + U.T @ (3 * t[:, None] ** 2 * U)
    sigma = np.sqrt(5 * L * np.linalg.norm(g))
    x = np.clip(v - g / sigma, -1, 1)
    for _ in range(100):
        h = x - v
        r = np.linalg.norm(h)
        G = g + J @ h + 5 * L * r * h
        z = x - G / sigma
        move = np.clip(z, -1, 1) - x
        if np.linalg.norm(move) < 1e-14:
            return x, (A @ x + b + U.T @ (U @ x) ** 3) / (11 * L * r)
        free = np.abs(z) < 1
        move[free] = 0
        K = J + 5 * L * (r * np.eye(len(v)) + np.outer(h, h) / r)
        move[free] = np.linalg.solve(K[np.ix_(free, free)], -(G + K @ move)[free])
        x = x + move
    raise ArithmeticError("the float64 step did not converge")
