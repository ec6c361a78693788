"""Ranges whose ends may be infinite, on a closed set or only inside it.

Inside means in the relative interior, where x > 0 on a simplex, so that log(x) has a range there.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import NamedTuple

from flint import arb, fmpq

from instances.arithmetic.intervals import Interval, Unbounded
from instances.arithmetic.reals import ZERO, ball, log2, lower, power, upper
from instances.arithmetic.sparse import Row
from instances.operators.graph import Graph, Node
from instances.sets import Box, ConvexSet
from instances.sets.base import Side

INFINITY = arb.pos_inf()
_0, _1 = arb(0), arb(1)


class Span(NamedTuple):
    """Its ends are balls of radius 0. `open_at_zero` says that an end at 0 is not attained."""

    low: arb
    high: arb
    open_at_zero: bool = False

    @property
    def nonzero(self) -> bool:
        return bool(self.open_at_zero or self.low > 0 or self.high < 0)

    @property
    def positive(self) -> bool:
        return bool(self.low >= 0) and self.nonzero

    @property
    def sign(self) -> int:
        """1 if no value is negative, −1 if none is positive, and otherwise 0."""
        return 1 if self.low >= 0 else -1 if self.high <= 0 else 0

    @property
    def magnitude(self) -> arb:
        return max((-self.low).upper(), self.high)


Spans = dict[int, Span]
Reach = Callable[[Row], Side]  # the range of a linear form


def reach_on(X: ConvexSet) -> Reach:
    def greatest(form: Row, sign: int) -> fmpq | None:
        if isinstance(X, Box) or len(form) == 1:
            ends = [(sign * g, X.sides[i][int(sign * g > 0)]) for i, g in form.items()]
            finite = [g * end for g, end in ends if end is not None]
            return sum(finite, ZERO) if len(finite) == len(ends) else None
        value = X.greatest(tuple(sign * form.get(i, ZERO) for i in range(X.dimension)))
        return None if value is None else upper(value)

    def reach(form: Row) -> Side:
        below = greatest(form, -1)
        return None if below is None else -below, greatest(form, 1)

    return reach


def spans(graph: Graph, order: Iterable[int], reach: Reach, inside: bool) -> Spans:
    """A node that may be undefined is left out."""
    found: Spans = {}
    for n in order:
        node = graph.nodes[n]
        if not all(arg in found for arg in node.args):
            continue
        if node.kind in ("sum", "variable"):
            constant, form, others = graph.affine_part(n)
            terms = [_times(_around(ball(w)), found[k]) for k, w in others.items() if w]
            found[n] = reduce(_plus, terms, _affine(constant, form, reach, inside))
        elif (span := _nonlinear(node, [found[arg] for arg in node.args])) is not None:
            found[n] = span
    return found


def _around(*values: arb, nonzero: bool = False) -> Span:
    ends = []
    for value in values:
        if value.is_finite():
            ends += [value.lower(), value.upper()]
        else:  # an overflow has no known sign
            ends += [value] if value in (INFINITY, -INFINITY) else [-INFINITY, INFINITY]
    low, high = min(ends), max(ends)
    return Span(low, high, nonzero and not low < 0 < high)


def _affine(constant: fmpq, form: Row, reach: Reach, inside: bool) -> Span:
    low, high = reach(form) if form else (ZERO, ZERO)
    ends = (
        -INFINITY if low is None else ball(constant + low),
        INFINITY if high is None else ball(constant + high),
    )
    # An affine function of one sign that is 0 inside a convex set is 0 on all of it. `reach` is
    # exact where a form is constant.
    return _around(*ends, nonzero=inside and (low is None or low != high))


def _plus(a: Span, b: Span) -> Span:
    one_sign = (a.low >= 0 and b.low >= 0) or (a.high <= 0 and b.high <= 0)
    low, high = _around(a.low + b.low).low, _around(a.high + b.high).high
    return _around(low, high, nonzero=bool(one_sign) and (a.nonzero or b.nonzero))


def _times(a: Span, b: Span) -> Span:
    corners = [_0 if x.is_zero() or y.is_zero() else x * y for x in a[:2] for y in b[:2]]
    return _around(*corners, nonzero=a.nonzero and b.nonzero)


def _within(span: Span, low: arb, high: arb) -> Span:
    return Span(max(span.low, low), min(span.high, high))


def _size(u: Span) -> Span:
    """Of |u|."""
    least = u.low if u.low > 0 else (-u.high).lower() if u.high < 0 else _0
    return Span(least, u.magnitude, u.nonzero)


def _power(u: Span, exponent: fmpq) -> Span | None:
    if (exponent < 0 and not u.nonzero) or (exponent.q != 1 and not u.low >= 0):
        return None
    if exponent == 0:
        return Span(_1, _1)

    def at(size: arb) -> arb:
        if size.is_zero() or size == INFINITY:
            return INFINITY if size.is_zero() == (exponent < 0) else _0
        return ball(power(size, exponent))

    if exponent.q == 1 and exponent.p % 2 and not u.low >= 0:
        if u.high <= 0:
            reflected = _power(_size(u), exponent)
            return reflected and _times(Span(-_1, -_1), reflected)
        return _around(-at((-u.low).upper()), at(u.high))
    low, high, _ = _around(*map(at, _size(u)[:2]))
    return Span(max(low, _0), high, u.nonzero)


def _nonlinear(node: Node, u: list[Span]) -> Span | None:
    match node.kind:
        case "pi":
            return _around(arb.pi())
        case "product":
            return reduce(_times, u)
        case "power":
            return _power(u[0], node.numbers[0])
        case "kink":
            return Span(_0, _0) if u[0].nonzero else None
        case "radial":
            return _radial(node.numbers[0], node.numbers[1:], u)
    return _call(node.name, u[0])


def _radial(norm_power: fmpq, exponents: Sequence[fmpq], u: list[Span]) -> Span | None:
    """‖u‖^degree times powers of the cosines u_i/‖u‖. At u = 0 they are anywhere in [−1, 1]."""
    squared = reduce(_plus, (_times(_size(u_i), _size(u_i)) for u_i in u))
    degree = norm_power + sum(exponents, ZERO)
    result = _power(Span(max(squared.low, _0), squared.high, squared.nonzero), degree / 2)
    for u_i, exponent in zip(u, exponents, strict=True):
        cosine = Span(-_1, _1)
        if u_i.sign and (u_i.nonzero or degree > 0):
            end = arb(u_i.sign)
            cosine = _around(end, end if len(u) == 1 else _0, nonzero=u_i.nonzero)
        factor = _power(cosine, exponent)
        result = result and factor and _times(result, factor)
    return result


def _call(name: str, u: Span) -> Span | None:
    low, high, _ = u
    if name == "step":
        return Span(_1 if u.positive else _0, _0 if u.high <= 0 and u.nonzero else _1)
    if name == "ramp":
        return Span(max(low, _0), max(high, _0), u.positive)
    if name in ("sin", "cos", "tan"):
        return _periodic(name, u)
    if name == "log":
        if not u.positive:
            return None
        return _around(low.log() if low > 0 else -INFINITY, high.log())
    if name == "cosh":
        return _within(_around(*(end.cosh() for end in _size(u)[:2])), _1, INFINITY)
    image = _around(getattr(low, name)(), getattr(high, name)())  # the others increase
    if name == "exp":
        return Span(max(image.low, _0), image.high, True)
    return _within(image, -_1, _1) if name == "tanh" else image


def _periodic(name: str, u: Span) -> Span | None:
    if all(end.is_finite() and log2(end) < 64 for end in u[:2]):
        interval = Interval(lower(u.low), upper(u.high))
        try:
            turning = map(ball, interval.turning_values(name))
        except Unbounded:
            return None
        image = _around(*(getattr(end, name)() for end in u[:2]), *turning)
        if name != "tan":
            return _within(image, -_1, _1)
        return image
    return None if name == "tan" else Span(-_1, _1)
