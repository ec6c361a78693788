"""Upper bounds over all of X, by interval arithmetic on ever smaller boxes."""

import heapq
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain, count

from flint import fmpq

from instances.arithmetic.intervals import Interval, Unbounded
from instances.arithmetic.reals import ZERO, Point, dyadic, height_bits
from instances.bounds.spans import reach_on, spans
from instances.operators.evaluation import enclose
from instances.operators.graph import Graph
from instances.sets import ConvexSet

Ranges = Mapping[int, Interval]
Cell = tuple[Interval, ...]

_WORK = 40_000  # node evaluations spent on sharpening; ten times that on finding any bound
_SHORT_BITS = 2_000  # work on longer numbers counts by their length
_SPECK = dyadic(1, -256)  # of X's box: an undefined cell this small is taken to hold a pole


class NoBound(ArithmeticError):
    """A root may be undefined or unbounded on X."""

    def __init__(self, root: int) -> None:
        self.root = root


def bound_over(
    X: ConvexSet,
    graph: Graph,
    roots: Sequence[int],
    bound: Callable[[Ranges], fmpq],
    sharp_enough: Callable[[fmpq, fmpq], bool],
    cost: int = 0,
) -> fmpq:
    """The greatest `bound` over boxes that cover X, given the ranges of the roots on each.

    The worst box is halved until `sharp_enough(its bound, the largest bound at a point of X)`, or
    until the work is spent. `cost` is the price of one call of `bound`, in node evaluations.
    """
    order = graph.reachable(roots)
    if not X.bounded:
        if any(graph.uses[root] for root in roots):
            raise NoBound(roots[0])
        return bound(enclose(graph, order, (), {}))
    affine = _affine_ranges(X, graph, order)
    price = 3 * (20 + cost + sum(1 + len(graph.nodes[n].args) // 4 for n in order))
    heap: list[tuple[bool, fmpq, int, Cell, int]] = []
    serial = count(0, -1)  # among undefined boxes the newest is first, to reach a true pole soon

    def add(cell: Cell) -> None:
        ranges = enclose(graph, order, cell, affine)
        missing = next((root for root in roots if root not in ranges), -1)
        value = -bound(ranges) if missing < 0 else ZERO
        heapq.heappush(heap, (missing < 0, value, next(serial), cell, missing))

    def at_point(x: Point) -> fmpq:
        ranges = enclose(graph, order, [Interval(x_i, x_i) for x_i in X.nearby(x)], {})
        for root in roots:
            if root not in ranges:
                raise NoBound(root)
        return bound(ranges)

    add(tuple(map(Interval, X.lower, X.upper)))
    attained, spent = max(at_point(X.lower), at_point(X.upper)), 0
    if not heap[0][0]:
        _refuse_sure_poles(graph, order, roots, enclose(graph, order, heap[0][3], affine))
    nonlinear = _nonlinear_variables(graph, order)
    while True:
        defined, value, _, cell, missing = heapq.heappop(heap)
        attained = max(attained, at_point(tuple((low + high) / 2 for low, high in cell)))
        spent += price * (1 + height_bits([value, attained, *chain(*cell)]) // _SHORT_BITS)
        sides = [i for i, (low, high) in enumerate(cell) if low < high]
        # A variable that is absent from the formulas can still narrow the part of X in the box.
        sides = [i for i in sides if nonlinear >> i & 1] or ([] if defined else sides)
        if defined and (not sides or spent > _WORK or sharp_enough(-value, attained)):
            return -value
        if not sides or spent > 10 * _WORK:
            raise NoBound(missing)
        i = max(sides, key=lambda i: (cell[i].high - cell[i].low) / (X.upper[i] - X.lower[i]))
        if not defined and cell[i].high - cell[i].low < _SPECK * (X.upper[i] - X.lower[i]):
            raise NoBound(missing)
        middle = (cell[i].low + cell[i].high) / 2
        for half in (Interval(cell[i].low, middle), Interval(middle, cell[i].high)):
            part = (*cell[:i], half, *cell[i + 1 :])
            if not X.misses(*zip(*part, strict=True)):
                add(part)


def ranges_everywhere(
    X: ConvexSet, graph: Graph, roots: Sequence[int], bounded: Iterable[int]
) -> Ranges:
    """On an X that no boxes cover. All of the roots must be defined, and only some bounded."""
    found = spans(graph, graph.reachable(roots), reach_on(X), inside=False)
    if (missing := next((n for n in roots if n not in found), None)) is not None:
        raise NoBound(missing)
    ranges = {}
    for n in bounded:
        value = graph.value_of(n)
        try:
            ranges[n] = Interval.around(*(found[n][:2] if value is None else [value]))
        except Unbounded:
            raise NoBound(n) from None
    return ranges


def _refuse_sure_poles(
    graph: Graph, order: Sequence[int], roots: Sequence[int], ranges: Ranges
) -> None:
    """The range of an affine argument is exact, so no smaller box would mend what is above it."""
    lost: set[int] = set()
    for n in order:
        args = graph.nodes[n].args
        is_pole = n not in ranges and len(args) == 1 and not graph.affine_part(args[0])[2]
        if is_pole or not lost.isdisjoint(args):
            lost.add(n)
    for root in roots:
        if root in lost:
            raise NoBound(root)


def _nonlinear_variables(graph: Graph, order: Sequence[int]) -> int:
    bits = 0
    for n in order:
        if graph.nodes[n].kind not in ("sum", "variable"):
            bits |= graph.uses[n]
    return bits


def _affine_ranges(X: ConvexSet, graph: Graph, order: Sequence[int]) -> Ranges:
    """The range on X itself, not on its box, of each affine argument of a nonlinear node."""
    arguments = {arg for n in order if graph.nodes[n].kind != "sum" for arg in graph.nodes[n].args}
    ranges = {}
    for n in sorted(arguments):
        constant, form, others = graph.affine_part(n)
        if len(form) > 1 and not others:
            g = [form.get(i, ZERO) for i in range(X.dimension)]
            ends = constant - X.support([-g_i for g_i in g]), constant + X.support(g)
            ranges[n] = Interval.around(*ends)
    return ranges
