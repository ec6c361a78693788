"""Bounds on the derivatives of ridges, each over an interval of its one variable."""

import heapq
from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import count
from typing import NamedTuple

from flint import arb, fmpq

from instances.arithmetic.numerals import Rounding, rounded
from instances.arithmetic.reals import ONE, ZERO, dyadic, log2, upper
from instances.arithmetic.sparse import Row
from instances.bounds.rational_functions import Ratio, as_ratio, least_value
from instances.bounds.ridges import Ridge
from instances.bounds.spans import INFINITY, Span, spans
from instances.operators.derivatives import differentiate
from instances.operators.graph import Graph
from instances.progress import phase
from instances.sets.base import Side

# Operations on spans: for one interval, and for all ridges together.
_WORK, _TOTAL_WORK = 40_000, 800_000
_LEAST_CELLS = 12
_MAX_BITS = 1 << 20


class _Bound(NamedTuple):
    value: fmpq | None
    witness: fmpq | None  # a t at which it is nearly attained


def greatest_derivatives(line: Graph, ridges: Sequence[Ridge], order: int) -> list[fmpq | None]:
    """For each ridge, a bound on |φ^(order)| on its closed interval, where φ must be defined."""

    @cache
    def bound(function: int, interval: Side) -> _Bound:
        roots = derivatives(function)
        # φ has a value on the whole interval, so as a ratio it is smooth there.
        if ratio(function) and (top := ratio(roots[-1])):
            low, high = (_least(line, top, sign, interval) for sign in (1, -1))
            if low is not None and high is not None:
                return _Bound(max(abs(low), abs(high)), None)
        return _search(line, roots, interval, lambda span: span.magnitude, False, len(ridges))

    derivatives = cache(partial(_derivatives, line, order=order))
    ratio = cache(partial(as_ratio, line))
    return _for_each(ridges, bound)


def least_slopes(line: Graph, ridges: Sequence[Ridge]) -> list[fmpq | None]:
    """For each ridge, an m for which φ(t) − m t increases, if φ is continuous.

    Continuity lets the cells be open, so φ′ may be infinite at an end, as it is for √t.
    """

    @cache
    def bound(function: int, interval: Side) -> _Bound:
        if interval[0] is not None and interval[0] == interval[1]:
            return _Bound(ZERO, None)
        slope = _derivatives(line, function, 1)[-1]
        if (ratio := as_ratio(line, slope)) and (m := _least(line, ratio, 1, interval)) is not None:
            return _Bound(-m, None)
        return _search(line, [slope], interval, lambda span: -span.low, True, len(ridges))

    return [None if value is None else -value for value in _for_each(ridges, bound)]


def _derivatives(line: Graph, function: int, order: int) -> list[int]:
    derivatives = [function]
    with line.limited([function], order):
        for _ in range(order):
            derivatives += differentiate(line, derivatives[-1:], {0: line.one})
    return derivatives


def _least(line: Graph, form: tuple[Ratio, int], sign: int, interval: Side) -> fmpq | None:
    """Of the sign times a ratio, while t is in the interval."""
    (top, bottom), atom = form
    if line.nodes[atom].kind != "variable":
        low, high, _ = spans(line, line.reachable([atom]), partial(_reach, interval), False)[atom]
        interval = _short(low, "down"), _short(high, "up")
    if interval[0] is not None and interval[0] == interval[1]:
        return None
    return least_value((top * sign, bottom), interval)


def _short(end: arb, rounding: Rounding) -> fmpq | None:
    if not end.is_finite() or log2(end) > 1000:
        return None
    if end != 0 and log2(end) < -1000:
        outward = 1 if rounding == "up" else -1
        return dyadic(outward, -990) if end * outward > 0 else ZERO
    return rounded(end, 20, rounding)


def _reach(cell: Side, form: Row) -> Side:
    low, high = (None if end is None else form[0] * end for end in cell)
    return (low, high) if form[0] > 0 else (high, low)


def _for_each(ridges: Sequence[Ridge], bound: Callable[[int, Side], _Bound]) -> list[fmpq | None]:
    """A bound on the hull of a function's intervals is sharp on each that holds its witness."""
    hulls: dict[int, Side] = {}
    for ridge in ridges:
        (a, b), (c, d) = ridge.interval, hulls.get(ridge.function, ridge.interval)
        hulls[ridge.function] = (
            None if a is None or c is None else min(a, c),
            None if b is None or d is None else max(b, d),
        )
    values = []
    with phase("bounding terms in one variable", len(ridges)) as advance:
        for _, function, _, (low, high), _ in ridges:
            value, t = bound(function, hulls[function])
            if t is None or (low is not None and t < low) or (high is not None and t > high):
                own = bound(function, (low, high)).value
                value = min((v for v in (value, own) if v is not None), default=None)
            values.append(value)
            advance(len(values))
    return values


def _search(
    line: Graph,
    roots: list[int],
    interval: Side,
    score: Callable[[Span], arb],
    inside: bool,
    sharers: int,
) -> _Bound:
    """The greatest score of the last root, on cells where all of the roots are defined."""
    order, heap, serial = line.reachable(roots), list[tuple[arb, int, Side]](), count(0, -1)

    def on(cell: Side) -> arb:
        found = spans(line, order, partial(_reach, cell), inside)
        return score(found[roots[-1]]).upper() if found.keys() >= set(roots) else INFINITY

    attained, witness = -INFINITY, None
    cells, points = [interval], [end for end in interval if end is not None]
    price = sum(3 + len(line.nodes[n].args) for n in order)
    for _ in range(1 + min(_WORK, max(_LEAST_CELLS * price, _TOTAL_WORK // sharers)) // price):
        for cell in cells:
            heapq.heappush(heap, (-on(cell), next(serial), cell))
        negated, _, (low, high) = heapq.heappop(heap)
        worst, middle = (-negated).upper(), _middle(low, high)
        for t in (*points, middle):
            if (value := on((t, t))) == INFINITY and not inside:
                return _Bound(None, None)
            if attained < value < INFINITY:
                attained, witness = value, t
        if witness is not None and worst <= attained + abs(attained) / 16:
            break
        cells, points = [(low, middle), (middle, high)], []
    else:
        witness = None
    if not worst.is_finite() or log2(worst) > _MAX_BITS:
        return _Bound(None, None)
    return _Bound(upper(worst), witness)


def _middle(low: fmpq | None, high: fmpq | None) -> fmpq:
    """Where to cut: at 0 first, and a long cell by its order of magnitude."""
    if high is not None and high <= 0 and (low is None or low < 0):
        return -_middle(-high, None if low is None else -low)
    if low is None or low < 0:
        return ZERO
    if high is None:
        return 2 * low + ONE
    if high > 64 * (low + 1):
        return dyadic(1, (log2(low + 1) + log2(high)) // 2)
    return (low + high) / 2
