"""Exact lower bounds on a ratio of polynomials in one variable, which intervals cannot make tight.

3t² − 6t + 3 touches 0, so no cover by intervals shows that it is never negative.
"""

from itertools import pairwise
from typing import Any

from flint import fmpq, fmpq_poly

from instances.arithmetic.numerals import fraction, rational, rounded
from instances.arithmetic.reals import ONE, ZERO, midpoint
from instances.operators.graph import ENTIRE_FUNCTIONS, Graph
from instances.sets.base import Side
from instances.sets.box import strictly_within

Ratio = tuple[fmpq_poly, fmpq_poly]

_MAX_DEGREE = 60
# Limits on a polynomial of degree n with coefficients of b bits. Its roots may agree in n·b bits,
# and each of those bits takes n² operations to find. Its Sturm sequence has n³·b bits.
_MAX_ROOT_BITS, _MAX_ROOT_WORK = 4_000, 4_000_000
_MAX_BITS, _MAX_STURM_BITS = 100_000, 100_000_000


def as_ratio(line: Graph, root: int) -> tuple[Ratio, int] | None:
    """A ratio that gives the node's value wherever it has one, and the node that it is a ratio in.

    That is t, or one function of t such as tanh(t/2).
    """
    order = line.reachable([root])
    calls = [n for n in order if line.nodes[n].kind == "call" and line.uses[n]]
    atom = calls[0] if calls else line.variable(0)
    if calls and (
        line.nodes[atom].name not in ENTIRE_FUNCTIONS
        or any(line.uses[n] for n in line.affine_part(line.nodes[atom].args[0])[2])
    ):
        return None
    ratios: dict[int, Ratio] = {}
    for n in order:
        kind, args, numbers, _ = line.nodes[n]
        top, bottom = fmpq_poly([1]), fmpq_poly([1])
        if n == atom:
            top = fmpq_poly([0, 1])
        elif not all(k in ratios for k in args):
            continue
        elif kind == "sum":
            top *= numbers[0]
            for weight, (a, b) in zip(numbers[1:], (ratios[k] for k in args), strict=True):
                top, bottom = top * b + a * bottom * weight, bottom * b
        elif kind == "product":
            for a, b in (ratios[k] for k in args):
                top, bottom = top * a, bottom * b
        elif kind == "power" and numbers[0].q == 1 and abs(numbers[0]) <= _MAX_DEGREE:
            a, b = ratios[args[0]] if numbers[0] > 0 else ratios[args[0]][::-1]
            top, bottom = a ** abs(int(numbers[0])), b ** abs(int(numbers[0]))
        else:
            continue
        if bottom.is_zero() or max(_bits(top), _bits(bottom)) > _MAX_BITS:
            return None
        common = top.gcd(bottom)
        ratios[n] = top // common, bottom // common
        if max(part.degree() for part in ratios[n]) > _MAX_DEGREE:
            return None
    return (ratios[root], atom) if root in ratios else None


def least_value(ratio: Ratio, interval: Side) -> fmpq | None:
    """A lower bound strictly between the ends. It is the best one, if that is a short rational."""
    top, bottom = ratio
    if any(end is not None and end.height_bits() > _MAX_BITS for end in interval):
        return None
    turning = _guessed_roots(top.derivative() * bottom - top * bottom.derivative())
    places = [t for t in turning if strictly_within(interval, t)]
    places += [end for end in interval if end is not None] + [_between(interval)]
    values = [top(t) / bottom(t) for t in places if bottom(t)]
    if any(end is None for end in interval) and top.degree() <= bottom.degree():
        values.append(top[bottom.degree()] / bottom[bottom.degree()])
    least = min(values, default=ZERO)
    short = rational(fraction(least).limit_denominator(10**24))
    below = rounded(least - abs(least) / 10**8, 8, "down")
    exact = [least] if least.height_bits() <= 128 else []
    for guess in sorted([*exact, short, below], reverse=True):
        if _is_nonnegative((top - bottom * guess) * bottom, interval):
            return guess
    return None


def _bits(polynomial: fmpq_poly) -> int:
    return int(max(polynomial.numer().height_bits(), polynomial.denom().bit_length()))


def _guessed_roots(polynomial: fmpq_poly) -> list[fmpq]:
    """The real parts of its roots, but for those that may take long to tell apart."""
    pairs: list[Any] = []
    for factor, _ in polynomial.factor_squarefree()[1]:
        n, bits = factor.degree(), _bits(factor)
        if n == 1 or (n * bits <= _MAX_ROOT_BITS and n**3 * bits <= _MAX_ROOT_WORK):
            pairs += factor.complex_roots()
    return [midpoint(root.real) for root, _ in pairs]


def _between(interval: Side) -> fmpq:
    low, high = interval
    if low is None:
        return ZERO if high is None else high - 1
    return low + 1 if high is None else (low + high) / 2


def _is_nonnegative(polynomial: fmpq_poly, interval: Side) -> bool:
    """Its factors of odd multiplicity carry its sign, so they must have no root inside."""
    if polynomial.is_zero():
        return True
    content, factors = polynomial.factor_squarefree()
    odd = fmpq_poly([content])
    for factor, multiplicity in factors:
        if multiplicity % 2:
            odd *= factor
    if not odd(_between(interval)) > 0:
        return False
    for end in interval:
        if end is not None and odd(end) == 0:
            odd //= fmpq_poly([-end, ONE])
    if odd.degree() ** 3 * _bits(odd) > _MAX_STURM_BITS:
        return False
    sturm = [odd, odd.derivative()]
    while sturm[-1].degree() > 0:
        rest = -(sturm[-2] % sturm[-1]).numer()
        sturm.append(fmpq_poly(rest // rest.content()))
    return _sign_changes(sturm, interval[0], -1) == _sign_changes(sturm, interval[1], 1)


def _sign_changes(sturm: list[fmpq_poly], t: fmpq | None, side: int) -> int:
    """At t, or at infinity on that side. By Sturm's theorem, one is lost at each real root."""
    values = [q[q.degree()] * side ** q.degree() if t is None else q(t) for q in sturm if q]
    return sum(a != b for a, b in pairwise(value > 0 for value in values if value))
