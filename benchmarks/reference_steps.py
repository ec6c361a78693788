"""One second-order step as a textbook would write it, in mpmath, in FLINT and in float64.

All three run the active-set Newton method on F(x) = A x + b + Uᵀ(U x)³ over [−1, 1]^d. They form
the Jacobian once and solve only for the free coordinates, so none is slowed on purpose. None has a
certificate.
"""

from typing import Any

import mpmath
import numpy as np
from flint import arb, arb_mat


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


def column(entries: list[Any]) -> arb_mat:
    return arb_mat(len(entries), 1, entries).mid()


def clipped(y: arb_mat) -> arb_mat:
    return column([max(-1, min(1, y_i)) for y_i in y.mid().entries()])


def _norm(y: arb_mat) -> arb:
    return (y.transpose() * y)[0, 0].mid().sqrt().mid()


def flint_step(A: Any, b: Any, U: Any, L: Any, v: Any, digits: int) -> tuple[Any, Any]:
    """`mpmath_step` line for line in `arb_mat`, whose midpoints serve as plain floats."""
    d, t, U_T = v.nrows(), (U * v).entries(), U.transpose()
    g = A * v + b + U_T * column([t_j * t_j * t_j for t_j in t])
    slopes = [3 * t_j * t_j for t_j in t]
    J = A + U_T * arb_mat([[s * u for u in row] for s, row in zip(slopes, U.tolist(), strict=True)])
    sigma, eye = (5 * L * _norm(g)).sqrt(), arb_mat(d, d)
    for i in range(d):
        eye[i, i] = 1
    x = clipped(v - g / sigma)
    for _ in range(100):
        h = (x - v).mid()
        r = _norm(h)
        G = g + J * h + h * (5 * L * r)
        z = (x - G / sigma).mid()
        move = (clipped(z) - x).mid()
        if _norm(move) < arb(10) ** -digits:
            cubes = column([t_j * t_j * t_j for t_j in (U * x).entries()])
            return x, ((A * x + b + U_T * cubes) / (11 * L * r)).mid()
        free = [i for i in range(d) if abs(z[i, 0]) < 1]
        for i in free:
            move[i, 0] = 0
        K = J + eye * (5 * L * r) + h * (5 * L / r) * h.transpose()
        right = -(G + K * move)
        block = arb_mat([[K[i, j] for j in free] for i in free])
        solved = block.solve(column([right[i, 0] for i in free]), algorithm="approx")
        for i, entry in zip(free, solved.entries(), strict=True):
            move[i, 0] = entry
        x = (x + move).mid()
    raise ArithmeticError("the FLINT step did not converge")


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
