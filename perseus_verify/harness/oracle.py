"""A problem as a user's code sees it: functions of NumPy arrays, in float64 or in mpmath."""

from collections.abc import Callable, Iterable
from functools import cached_property, partial
from itertools import permutations
from typing import Any

import mpmath
import numpy as np
from numpy.typing import NDArray

from instances.arithmetic.numerals import integer
from instances.arithmetic.reals import Point, Real, Vector, ball, balls, is_finite, precision
from instances.errors import MAX_ORDER, InputError, field
from instances.operators.chain import ChainOperator
from instances.operators.derivatives import partials
from instances.operators.evaluation import evaluate
from instances.problem import Problem
from instances.reading.tables import items, vector
from instances.sets import Ball, Box, ConvexSet, Product, Simplex
from perseus_verify.harness.calls import Calls
from perseus_verify.subproblem.arrays import to_array

Array = NDArray[Any]
Floats = NDArray[np.float64]
Projection = Callable[[Floats], Floats]
Index = tuple[int, ...]  # a component, and then the variables of a derivative in rising order

_MAX_ENTRIES = 10**7


def floats(x: Vector) -> Floats:
    return np.array([float(ball(x_i)) if is_finite(x_i) else np.nan for x_i in x])


def is_number(value: object) -> bool:
    """False for an infinity and for NaN. What is no number at all is left for a reader to name."""
    is_float = isinstance(value, float | np.floating) or hasattr(value, "_mpf_")
    return not is_float or bool(abs(value) < np.inf)  # type: ignore[arg-type]


def read_point(x: object, dimension: int) -> Point | None:
    """None if an entry is infinite or NaN."""
    entries = items(list(x) if isinstance(x, mpmath.matrix) else x, lambda t: t, dimension)
    return vector(entries, dimension) if all(map(is_number, entries)) else None


class Oracle:
    """Values are computed in balls and then rounded, so each is right to its last digit."""

    def __init__(self, problem: Problem, in_float64: bool) -> None:
        self._problem, self._in_float64 = problem, in_float64
        self._nodes: list[dict[Index, int]] = []
        self._programs: dict[int, list[int]] = {}
        self.calls = Calls()
        self.has_projected = False
        self.noise: Callable[[Point], Array] | None = None  # added to F, to test for stability

    @cached_property
    def _project_floats(self) -> Projection:
        return float_projection(self._problem.X)

    def _bits(self) -> int:
        return (53 if self._in_float64 else int(mpmath.mp.prec)) + 128

    def array(self, x: Vector) -> Array:
        with precision(self._bits()):
            return floats(x) if self._in_float64 else to_array(x)

    def derivative(self, x: Iterable[Any], order: int) -> Array:
        d = self._problem.X.dimension
        with field("order"):
            order = integer(order, 0, MAX_ORDER)
            if d ** (order + 1) > _MAX_ENTRIES:
                raise InputError(f"that derivative has more than {_MAX_ENTRIES:,} entries")
        with field("x"):
            point = read_point(x, d)
        if point is None:
            return np.full((d,) * (order + 1), np.nan)
        self.calls.add(point, order)
        answer = self.tensor(point, order)
        return answer + self.noise(point) if self.noise and not order else answer

    def tensor(self, point: Point, order: int) -> Array:
        """The answer to a question that has been read and counted."""
        F, d = self._problem.F, self._problem.X.dimension
        if isinstance(F, ChainOperator):  # far too large to differentiate as formulas
            with precision(self._bits()):
                T: Array = F.tensor(point, order, self._in_float64)
                return self.array(list(T.ravel())).reshape(T.shape) if T.dtype == object else T
        nodes, values = self._derivative_nodes(order), dict[int, Real]()
        with precision(self._bits()):
            evaluate(self._graph, self._programs[order], balls(point), values)
        entries = self.array([values[n] for n in nodes.values()])
        zero = 0.0 if self._in_float64 else mpmath.mpf(0)
        tensor = np.full((d,) * (order + 1), zero)
        for (i, *variables), entry in zip(nodes, entries, strict=True):
            for index in set(permutations(variables)):
                tensor[i, *index] = entry
        return tensor

    def _derivative_nodes(self, order: int) -> dict[Index, int]:
        d = self._problem.X.dimension
        if not self._nodes:
            self._graph, components = self._problem.F.formulas()
            self._nodes.append({(i,): n for i, n in enumerate(components)})
        while len(self._nodes) <= order:
            self._nodes.append(
                {
                    (*index, j): node
                    for index, n in self._nodes[-1].items()
                    for j, node in partials(self._graph, n, max(index[1:], default=0), d)
                }
            )
        if order not in self._programs:
            self._programs[order] = self._graph.reachable(self._nodes[order].values())
        return self._nodes[order]

    def project(self, y: Iterable[Any]) -> Array:
        self.has_projected, X = True, self._problem.X
        if self._in_float64 and getattr(y, "shape", None) == (X.dimension,):
            given = np.array(y, dtype=np.float64)
            return self._project_floats(given) if np.isfinite(given).all() else given * np.nan
        with field("y"):
            point = read_point(y, X.dimension)
        with precision(self._bits()):
            return self.array(X.project(point)) if point else np.full(X.dimension, np.nan)


def float_projection(X: ConvexSet) -> Projection:
    """An inner solver projects thousands of times, so the sets with a formula use it in floats."""
    if isinstance(X, Box):
        lower = np.array([-np.inf if low is None else float(low) for low, _ in X.sides])
        upper = np.array([np.inf if high is None else float(high) for _, high in X.sides])
        return partial(_on_box, lower, upper)
    if isinstance(X, Ball):
        return partial(_on_ball, np.array([float(c) for c in X.center()]), float(X.radius))
    if isinstance(X, Simplex):
        return partial(_on_simplex, float(X.total))
    if isinstance(X, Product):
        return partial(_on_product, [(float_projection(factor), part) for factor, part in X.parts])
    return partial(_in_balls, X)


def _on_box(lower: Floats, upper: Floats, y: Floats) -> Floats:
    return np.asarray(np.minimum(np.maximum(y, lower), upper))


def _on_product(parts: list[tuple[Projection, slice]], y: Floats) -> Floats:
    return np.concatenate([project(y[part]) for project, part in parts])


def _on_ball(center: Floats, radius: float, y: Floats) -> Floats:
    distance = float(np.linalg.norm(y - center))
    return y if distance <= radius else center + (y - center) * (radius / distance)


def _on_simplex(total: float, y: Floats) -> Floats:
    shifted = y - y.max()  # so that a far point loses no digits of the total
    sums = np.cumsum(np.sort(shifted)[::-1]) - total
    return np.asarray(np.maximum(shifted - (sums / np.arange(1, len(y) + 1)).max(), 0))


def _in_balls(X: ConvexSet, y: Floats) -> Floats:
    with precision(128):
        return floats(X.project(vector(y, X.dimension)))
