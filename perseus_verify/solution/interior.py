"""A float64 interior-point method for a large problem on a polyhedron. Its point is only a guess.

It solves F(x) + Eᵀy + Gᵀz = 0, E x = e, G x + s = h and s·z = μ, for s, z > 0 and a falling μ, with
Mehrotra's predictor and corrector. So it needs neither projections nor a regular Jacobian of F.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from flint import arb, fmpq

from instances.arithmetic import sparse
from instances.arithmetic.floats import float_matrix, floats
from instances.arithmetic.numerals import rational
from instances.arithmetic.reals import ONE, ZERO, Point, precision
from instances.problem import Problem
from instances.sets import Box, ConvexSet, Product
from lemmas.certify.roots import step_length
from perseus_verify.solution.windows import size_of
from perseus_verify.subproblem.directions import Floats

Constraint = tuple[sparse.Row, fmpq, bool]  # a and b, and whether ⟨a, x⟩ ≤ b is an equation

_ITERATIONS = 200
_RIDGES = (1e-12, 1e-6, 1e-3, 1)  # tried in turn; they keep a singular system regular
_NOISE = 1e-13


def _constraints(X: ConvexSet, first: int = 0) -> list[Constraint] | None:
    """None if X is curved. Its coordinates are counted from `first`."""
    if isinstance(X, Product):
        parts = [_constraints(factor, first + part.start) for factor, part in X.parts]
        return None if None in parts else [row for part in parts for row in part or ()]
    if isinstance(X, Box):
        return [
            ({i: sign}, sign * end, low == high)
            for i, (low, high) in enumerate(X.sides, first)
            for sign, end in ((-ONE, low), (ONE, None if low == high else high))
            if end is not None
        ]
    if (given := X.rows()) is None:
        return None
    return [
        ({i: a_i / size for i, a_i in enumerate(a, first) if a_i}, b / size, rows is given[0])
        for rows in given
        for a, b in rows
        if (size := max(map(abs, a)))
    ]


def _system(rows: list[Constraint], d: int) -> tuple[Any, Floats]:
    from scipy.sparse import csr_array

    entries = {(k, i): a_i for k, (a, *_) in enumerate(rows) for i, a_i in a.items()}
    return csr_array(float_matrix(entries, (len(rows), d))), np.array(floats(r[1] for r in rows))


def interior_points(problem: Problem, start: Point) -> Iterator[Point]:
    """Ever better guesses, which may miss X by a little. It ends when floats gain no more."""
    from scipy.sparse import block_array, csr_array, diags_array, eye_array
    from scipy.sparse.linalg import splu

    if (rows := _constraints(problem.X)) is None:
        return
    middle = problem.X.center()
    inward = size_of(start) / size_of((*middle, *start)) / 20
    start = tuple(a + inward * (b - a) for a, b in zip(start, middle, strict=True))
    d, t = len(start), step_length(problem, start)
    E, e = _system([row for row in rows if row[2]], d)
    G, h = _system([row for row in rows if not row[2] and row[1] < 10**100], d)
    m, n = len(e), len(h)

    def misses(point: Floats, mu: Floats | float) -> Floats:
        x, y, z, s = np.split(point, [d, d + m, d + m + n])
        with precision(64):
            force = floats(t * g for g in problem.F.value(list(map(arb, x.tolist()))))
        return np.concatenate([force + E.T @ y + G.T @ z, E @ x - e, G @ x + s - h, s * z - mu])

    def longest(point: Floats, step: Floats) -> float:
        """The share of the step that keeps z and s positive."""
        return float(1 / np.max(-step[d + m :] / point[d + m :], initial=1))

    def following(point: Floats, miss: Floats, ridge: float) -> tuple[Floats, Floats] | None:
        x, _, z, s = np.split(point, [d, d + m, d + m + n])
        with precision(64):
            J = problem.F.taylor(list(map(arb, x.tolist())), 1).float_jacobian([ZERO] * d)
        H = csr_array(J) * floats([t])[0] + G.T @ diags_array(z / s) @ G + ridge * eye_array(d)
        try:
            factors = splu(block_array([[H, E.T], [E, -_RIDGES[0] * eye_array(m)]], format="csc"))
        except RuntimeError:  # SuperLU's word for "singular"
            return None

        def direction(target: Floats | float) -> Floats:
            force, level, slack, product = np.split(-miss, [d, d + m, d + m + n])
            push = (product + target - z * slack) / s
            dxy = factors.solve(np.concatenate([force - G.T @ push, level]))
            along = G @ dxy[:d]
            return np.concatenate([dxy, push + z * along / s, slack - along])

        guess = direction(0)
        z_end, s_end = np.split((point + longest(point, guess) * guess)[d + m :], 2)
        mu = min(0.5, float(z_end @ s_end / (z @ s)) ** 3) * (z @ s) / n if n else 0
        bent = np.multiply(*np.split(guess[d + m :], 2))
        for step, cuts in ((direction(mu - bent), 2), (direction(mu), 7)):
            for share in 0.995 * longest(point, step) / 3.0 ** np.arange(cuts):
                after = misses(ahead := point + share * step, 0)
                if np.abs(after).sum() < (1 - share / 100) * np.abs(miss).sum():
                    return ahead, after
        return None

    with np.errstate(all="ignore"):
        x = np.array(floats(start))
        s = h - G @ x
        s[s <= 0] = 1  # The row is tight on all of X.
        point = np.concatenate([x, np.zeros(m), 1 / s, s])
        point[d + m : d + m + n] *= np.abs(misses(point, 0)[:d]).mean() * min(s, default=1) or 1
        miss = misses(point, 0)
    for _ in range(_ITERATIONS):
        with np.errstate(all="ignore"):
            steps = (following(point, miss, ridge) for ridge in _RIDGES)
            if not (np.isfinite(miss).all() and (found := next(filter(None, steps), None))):
                return
        point, miss = found
        yield tuple(map(rational, point[:d].tolist()))
        size = _NOISE * np.abs(point[:d]).max()
        if np.abs(miss[: d + m]).max() <= size and np.all(miss[d + m + n :] <= size**2 * 1e6):
            return
