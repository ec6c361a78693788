"""Values of formulas: at a point in rationals and balls, and over a box in intervals."""

from collections.abc import Iterable, Mapping, Sequence

from flint import arb, ctx, fmpq

from instances.arithmetic.intervals import Interval, Unbounded
from instances.arithmetic.reals import (
    NAN,
    ONE,
    ZERO,
    Real,
    Vector,
    ball,
    exact_if_possible,
    hull,
    is_finite,
    maximum,
    nonnegative_power,
    norm_squared,
    power,
    precision,
    tame,
    widen,
)
from instances.operators.graph import Graph, Node

_EXPONENTIAL, _VAST = ("exp", "sinh", "cosh", "tanh"), 4096


def evaluate(graph: Graph, order: Iterable[int], x: Vector, values: dict[int, Real]) -> None:
    """Add the nodes in `order` to `values`. An undefined node is NaN, and so is all above it."""
    for n in order:
        node = graph.nodes[n]
        kind, args, numbers, _ = node
        value: Real
        if kind == "sum":
            value = numbers[0]
            for i, arg in enumerate(args, 1):
                term = values[arg] if numbers[i] == ONE else numbers[i] * values[arg]
                value = term if i == 1 and not numbers[0] else value + term
        elif kind == "product":
            value = values[args[0]]
            for arg in args[1:]:
                value = value * values[arg]
        elif kind == "variable":
            value = x[int(numbers[0].p)]
        else:
            value = _nonlinear(node, [values[arg] for arg in args])
            if not is_finite(value):
                value = NAN  # 0 times an infinite ball would be 0
        values[n] = ZERO if value.is_zero() else value


def _nonlinear(node: Node, u: Vector) -> Real:
    if not all(map(is_finite, u)):
        return NAN
    match node.kind:
        case "pi":
            return arb.pi()
        case "power":
            return power(tame(u[0]), node.numbers[0])
        case "kink":
            return ZERO if u[0] != 0 else NAN
        case "radial":
            return _radial(node.numbers[0], node.numbers[1:], u)
    return _call(node.name, u[0])


def _call(name: str, u: Real) -> Real:
    if name == "ramp":
        return maximum(ZERO, u)
    if name == "step":
        return ONE if u > 0 else ZERO if u < 0 else hull(ZERO, ONE)
    if ctx.prec > _VAST and name in _EXPONENTIAL and abs(u) > 2**_VAST:
        with precision(_VAST):  # more bits would go, slowly, into an exponent that nothing can use
            return _call(name, u)
    value: arb = getattr(ball(u), name)()
    return exact_if_possible(value) if isinstance(u, fmpq) else value


def _radial(norm_power: fmpq, exponents: Sequence[fmpq], u: Vector) -> Real:
    squared, degree = norm_squared(u), norm_power + sum(exponents, ZERO)
    if squared > 0:
        value = power(squared, norm_power / 2)
        for u_i, exponent in zip(u, exponents, strict=True):
            if exponent:
                value = value * power(u_i, exponent)
        return value
    # Near u = 0 the value is at most ‖u‖^degree in size. For degree 0 that holds every limit.
    return widen(ZERO, nonnegative_power(squared, degree / 2)) if degree >= 0 else NAN


def enclose(
    graph: Graph, order: Iterable[int], box: Sequence[Interval], known: Mapping[int, Interval]
) -> dict[int, Interval]:
    """Ranges over a box, narrowed by `known` ones. A node that may be undefined is left out."""
    ranges: dict[int, Interval] = {}
    for n in order:
        node = graph.nodes[n]
        if all(arg in ranges for arg in node.args):
            try:
                found = _range(node, [ranges[arg] for arg in node.args], box)
            except Unbounded:
                continue
            ranges[n] = found.meet(known[n]) if n in known else found
    return ranges


def _range(node: Node, u: list[Interval], box: Sequence[Interval]) -> Interval:
    match node.kind:
        case "variable":
            return box[int(node.numbers[0])]
        case "pi":
            return Interval.around(arb.pi())
        case "sum":
            low = high = node.numbers[0]
            for weight, (a, b) in zip(node.numbers[1:], u, strict=True):
                low += weight * (a if weight > 0 else b)
                high += weight * (b if weight > 0 else a)
            return Interval(low, high)
        case "product":
            result = u[0]
            for factor in u[1:]:
                result = result.times(factor)
            return result
        case "power":
            return u[0].power(node.numbers[0])
        case "kink":
            return Interval.around(NAN if u[0].low <= 0 <= u[0].high else ZERO)
        case "radial":
            return _radial_range(node.numbers[0], node.numbers[1:], u)
    if node.name == "step":
        return Interval(ONE if u[0].low > 0 else ZERO, ZERO if u[0].high < 0 else ONE)
    turning = u[0].turning_values(node.name)
    return Interval.around(*(_call(node.name, end) for end in u[0]), *turning)


def _radial_range(norm_power: fmpq, exponents: Sequence[fmpq], u: list[Interval]) -> Interval:
    """‖u‖^degree times powers of the cosines u_i/‖u‖, which lie in [−1, 1]."""
    squares = [u_i.power(fmpq(2)) for u_i in u]
    squared = Interval(sum((s.low for s in squares), ZERO), sum((s.high for s in squares), ZERO))
    result = squared.power((norm_power + sum(exponents, ZERO)) / 2)
    for u_i, exponent in zip(u, exponents, strict=True):
        if exponent:
            cosine = Interval(-ONE, ONE)
            if squared.low > 0 and len(u) == 1:
                cosine = Interval.around(ONE if u_i.low > 0 else -ONE)
            elif squared.low > 0:
                cosine = u_i.times(squared.power(fmpq(-1, 2))).meet(cosine)
            result = result.times(cosine.power(exponent))
    return result
