"""A bound on the p-th derivative of F from all of its partial derivatives, enclosed on boxes."""

from collections import Counter
from math import factorial, prod

from flint import fmpq

from instances.arithmetic import sparse
from instances.bounds.spectra import greatest_eigenvalue, root_above
from instances.bounds.subdivision import NoBound, Ranges, bound_over, ranges_everywhere
from instances.operators.derivatives import partials
from instances.operators.graph import Graph
from instances.sets import ConvexSet

_MAX_PARTIALS = 50_000

# The non-zero partial derivatives of one order, by component and sorted list of variables.
Level = dict[tuple[int, tuple[int, ...]], int]


class TooManyPartials(ArithmeticError):
    pass


class NoDerivative(ArithmeticError):
    """The derivative of this order, of this component, may be undefined or unbounded on X."""

    def __init__(self, component: int, order: int) -> None:
        self.component, self.order = component, order


def bound_by_partials(
    X: ConvexSet, graph: Graph, components: list[int], order: int
) -> tuple[fmpq, bool]:
    """The bound, and whether more boxes would gain little."""
    level, origins = _partials(graph, components, order)
    columns: dict[tuple[int, ...], list[tuple[int, int]]] = {}
    for (i, taken), n in level.items():
        columns.setdefault(taken, []).append((i, n))
    copies = [
        fmpq(factorial(order) // prod(map(factorial, Counter(taken).values()))) for taken in columns
    ]
    sharp = False

    def squared_norm(ranges: Ranges) -> fmpq:
        """Of the derivative laid out as a d × d^p matrix, from its d × d Gram matrix."""
        constant = all(ranges[n].low == ranges[n].high for n in level.values())
        sizes = [
            {i: ranges[n].low if constant else ranges[n].magnitude for i, n in entries}
            for entries in columns.values()
        ]
        return greatest_eigenvalue(sparse.outer_sum(copies, sizes, len(components)))

    def within_a_tenth(bound: fmpq, attained: fmpq) -> bool:
        nonlocal sharp
        sharp = bool(bound <= attained * fmpq(11, 10) ** 2)
        return sharp

    cost = 30 + len(components) ** 2 + sum(len(entries) ** 2 for entries in columns.values()) // 4
    try:
        if not X.bounded:
            ranges = ranges_everywhere(X, graph, list(origins), level.values())
            return root_above(squared_norm(ranges)), False
        squared = bound_over(X, graph, list(origins), squared_norm, within_a_tenth, cost)
    except NoBound as failure:
        raise NoDerivative(*origins[failure.root]) from None
    return root_above(squared), sharp or not squared


def _partials(
    graph: Graph, components: list[int], order: int
) -> tuple[Level, dict[int, tuple[int, int]]]:
    """The last level, and the component and order of the nodes in all levels.

    The lower derivatives must exist as well: 1/x is bounded on sets where log(x) is undefined.
    """
    level: Level = {(i, ()): n for i, n in enumerate(components)}
    origins = {n: (i, 0) for (i, _), n in reversed(level.items())}
    with graph.limited(components, order):
        for k in range(1, order + 1):
            following = {}
            for (i, taken), n in level.items():
                for j, derivative in partials(graph, n, max(taken, default=0), len(components)):
                    following[i, (*taken, j)] = derivative
                    origins.setdefault(derivative, (i, k))
                if len(following) > _MAX_PARTIALS:
                    raise TooManyPartials
            level = following
    return level, origins
