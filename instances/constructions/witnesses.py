"""Points of X that show an output x to be poor. They are guesses, which a certificate judges."""

import numpy as np

from instances.arithmetic.floats import floats
from instances.arithmetic.numerals import on_grid, rational
from instances.arithmetic.reals import (
    ONE,
    Point,
    Vector,
    dot,
    midpoints,
    precision,
    scale,
    subtract,
)
from instances.operators.chain import ChainOperator
from instances.sets import ConvexSet

PLACES = 20
_CLIMBS = 40


@precision(128)
def for_the_gap(F: ChainOperator, X: ConvexSet, x: Point, y: Point) -> Point:
    """Projected gradient ascent on ⟨F(y), x − y⟩, from the theorem's own witness."""
    F_y = F.value(y)
    best, length, slope = dot(F_y, subtract(x, y)), 1.0, None
    for _ in range(_CLIMBS):
        if slope is None:
            way = subtract(x, y)
            unit = 1 / max(ONE, *(abs(t) for t in midpoints(way)))
            slope = floats(scale(unit, way)) @ F.tensor(y, 1, True) - floats(scale(unit, F_y))
        if not (size := np.linalg.norm(slope)):
            break
        trial = _inside(X, list(map(rational, floats(y) + slope * (length / size))))
        if (value := dot(F_trial := F.value(trial), subtract(x, trial))) > best:
            y, F_y, best, length, slope = trial, F_trial, value, length * 1.5, None
        else:
            length /= 3
    return y


@precision(128)
def for_the_residue(F: ChainOperator, X: ConvexSet, x: Point, target: Point) -> Point:
    return _inside(X, X.extreme_point(on_grid(scale(-1 / F.links.weight, F.value(x)), PLACES)))


def for_the_distance(F: ChainOperator, X: ConvexSet, x: Point, target: Point) -> Point:
    return target


def _inside(X: ConvexSet, y: Vector) -> Point:
    return on_grid(scale(ONE - ONE / 10**12, X.project(y)), PLACES)
