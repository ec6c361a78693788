"""A proof that F is not monotone on X: two points of X with ⟨F(x) − F(y), x − y⟩ < 0.

Floats choose where to look, and balls decide. Failing to find a pair says nothing about F.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from instances.arithmetic.numerals import rational, rounded
from instances.arithmetic.reals import (
    ZERO,
    Point,
    add,
    dot,
    is_finite,
    midpoints,
    norm,
    scale,
    subtract,
    upper,
)
from instances.problem import Problem

_SCALES = 12


def has_opposed_pair(problem: Problem, points: Iterable[Point]) -> bool:
    """Look about these points, the centre and two corners of X, or of a part of it."""
    problem = replace(problem, X=problem.X.near(problem.start, 1 + upper(2 * norm(problem.start))))
    X, F = problem.X, problem.F
    for base in dict.fromkeys(map(X.nearby, (*points, X.center(), X.lower, X.upper))):
        for x, y in _pairs_about(problem, base):
            if dot(subtract(F.value(x), F.value(y)), subtract(x, y)) < 0:
                return True
    return False


def _pairs_about(problem: Problem, base: Point) -> Iterator[tuple[Point, Point]]:
    """Ever closer pairs, along the direction of X in which F's Jacobian rises least."""
    X = problem.X
    entries = problem.F.taylor(base, 1).jacobian([ZERO] * X.dimension).entries()
    if not (X.directions() and all(map(is_finite, entries)) and (size := norm(entries)) > 0):
        return
    jacobian = np.array([float(entry / size) for entry in entries]).reshape(X.dimension, -1)
    hull, _ = np.linalg.qr(np.array([[float(t / norm(d)) for t in d] for d in X.directions()]).T)
    _, vectors = np.linalg.eigh(hull.T @ (jacobian + jacobian.T) @ hull)
    way = scale(rounded(X.diameter(), 2), [rational(float(t)) for t in hull @ vectors[:, 0]])
    for _ in range(_SCALES):
        yield X.nearby(midpoints(add(base, way))), X.nearby(midpoints(subtract(base, way)))
        way = [t / 4 for t in way]
