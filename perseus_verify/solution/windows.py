"""Perseus needs a bounded set, and is slow on a vast one. A window is the part around a point."""

import random
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from flint import fmpq

from instances.arithmetic.numerals import rounded
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Real,
    add,
    ball,
    balls,
    dot,
    height_bits,
    hull,
    midpoints,
    precision,
    scale,
    subtract,
)
from instances.errors import InputError
from instances.problem import Problem
from instances.sets import ConvexSet

_FAR = 2**20  # a set that is this many times wider than a window is not taken whole
_FIRST_REACH = 16
_HORIZON = 10**12  # times the size of the start
_RANDOM_STARTS = 4
_LOG_HORIZON, _PROBES = fmpq(256), 4_000


def size_of(x: Point) -> fmpq:
    return max(ONE, *map(abs, x))


def _is_vast(X: ConvexSet, reach: fmpq) -> bool:
    sides = zip(X.lower, X.upper, strict=True) if X.bounded else None
    return sides is None or any(high - low > _FAR * reach for low, high in sides)


@dataclass(frozen=True)
class Window:
    """`problem` has the window for its set. `reach` is None if that is the whole set."""

    problem: Problem
    reach: fmpq | None

    def has_at_its_edge(self, x: Point) -> bool:
        moves = (abs(x_i - c) for x_i, c in zip(x, self.problem.start, strict=True))
        return self.reach is not None and max(moves) >= self.reach * fmpq(99, 100)


def window(problem: Problem, x: Point, reach: fmpq) -> Window:
    if not _is_vast(problem.X, reach):
        return Window(replace(problem, start=x), None)
    part = problem.X.near(x, reach)
    known = problem.known
    if known.solution and not part.contains(known.solution):
        known = replace(known, solution=None)
    return Window(replace(problem, X=part, start=x, known=known), reach)


def reaches(start: Point) -> Iterator[fmpq]:
    """Each grows by the square of the last growth, so the horizon is four windows away."""
    size = rounded(size_of(start), 1, "up")
    reach, growth = _FIRST_REACH * size, 100
    while True:
        yield reach
        if reach > _HORIZON * size:
            return
        reach, growth = reach * growth, growth**2


def far_side(X: ConvexSet, before: Point, after: Point) -> Iterator[Point]:
    """Guesses at where a drift ends in a bounded set: straight on, and in the corner ahead."""
    moves = [b - a for a, b in zip(before, after, strict=True)]
    ends = {
        i: X.upper[i] if move > 0 else X.lower[i]
        for i, move in enumerate(moves)
        if 10**6 * abs(move) > max(map(abs, moves))
    }
    time = min(((end - after[i]) / moves[i] for i, end in ends.items()), default=ZERO)
    for ahead in ({i: after[i] + time * moves[i] for i in ends}, ends):
        y = tuple(ahead.get(i, x_i) for i, x_i in enumerate(after))
        with precision(2 * height_bits(y) + 64):
            x = X.nearby(y)
        yield x


def _smallest_point(X: ConvexSet) -> Point:
    with precision(64):
        return X.nearby((ZERO,) * X.dimension)


@precision(600)
def turning_point(problem: Problem, start: Point, far: Point, sign: int) -> Point | None:
    """Where F begins to push back, on the ray that the steps took. They may have leapt over it.

    With a `sign` of −1 it is the opposite ray, since a root may repel the steps. The ray is cut up
    on a logarithmic scale, and balls rule out the parts where F pushes on.
    """
    longest = size_of(moves := midpoints(subtract(far, start)))
    way = [move / longest if 100 * abs(move) > longest else ZERO for move in moves]
    base = [a if w else b for a, b, w in zip(start, far, way, strict=True)]

    def at(level: Real) -> list[Real]:
        return add(base, scale(sign * (ball(level).exp() - 1), way))

    parts, found = deque([(ZERO, _LOG_HORIZON)]), None
    with suppress(InputError):  # F may leave the range of numbers
        for _ in range(_PROBES // len(start)):
            if not parts:
                break
            low, high = parts.popleft()
            part = problem.X.project(list(map(hull, at(low), at(high))))
            if dot(problem.F.value(part), way) < 0:
                continue
            x = problem.X.nearby(midpoints(at(middle := (low + high) / 2)))
            if dot(problem.F.value(balls(x)), way) > 0:
                parts, found = deque([(low, middle)]), x
            else:
                parts += (low, middle), (middle, high)
    return found


def starts(problem: Problem) -> Iterator[Point]:
    """The problem's start, and then others, since a non-monotone F can trap the method."""
    X, d, draw = problem.X, problem.X.dimension, random.Random(0).randint
    smallest = _smallest_point(X)
    reach = _FIRST_REACH * size_of(smallest)
    vast = _is_vast(X, reach)
    # The middle of a vast set is the default start, and says nothing about the solution.
    if vast and X.bounded and problem.start == X.center():
        yield X.near(smallest, size_of(smallest)).center()
    yield problem.start
    if vast:
        with precision(64):
            ones = X.nearby((ONE,) * d)
        yield ones
        X = X.near(smallest, reach)
    yield (center := X.center())
    for _ in range(_RANDOM_STARTS):
        sides = zip(X.lower, X.upper, strict=True)
        with precision(64):
            y = X.nearby(tuple(low + (high - low) * fmpq(draw(0, 64), 64) for low, high in sides))
        yield tuple((7 * y_i + c_i) / 8 for y_i, c_i in zip(y, center, strict=True))
