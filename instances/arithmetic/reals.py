"""Real numbers as exact rationals or as balls, and the operations that keep them rigorous.

A result is a rational whenever that is cheap, so cases of equality stay decidable. An undefined
result is a NaN ball, and every comparison with one is undecided.
"""

import operator
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NoReturn

from flint import arb, ctx, fmpq, fmpz

from instances.arithmetic.exclusive import exclusive
from instances.errors import InputError

Real = fmpq | arb
Vector = Sequence[Real]
Point = tuple[fmpq, ...]

ZERO, ONE, HALF = fmpq(0), fmpq(1), fmpq(1, 2)
NAN = arb.nan()

# A ball can hold 2^(2^100); a rational of that size would fill the memory.
_MAX_EXPONENT = 1 << 22
_MAX_POWER_BITS = 1 << 19  # a longer power of a rational is a ball


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Compute balls with `bits` bits inside the block, while other threads wait."""
    with exclusive():
        saved, ctx.prec = ctx.prec, bits
        try:
            yield
        finally:
            ctx.prec = saved


def ball(x: Real) -> arb:
    return x if isinstance(x, arb) else arb(x)


def is_finite(x: Real) -> bool:
    return not isinstance(x, arb) or x.is_finite()


def is_zero(x: Real) -> bool:
    """Whether x is exactly 0. FLINT's own method says False of every rational."""
    return not x if isinstance(x, fmpq) else x.is_zero()


def dyadic(mantissa: int | fmpz, exponent: int) -> fmpq:
    """mantissa · 2^exponent."""
    if abs(exponent) > _MAX_EXPONENT:
        raise InputError(f"a value is beyond the supported range of 2^±{_MAX_EXPONENT}")
    return fmpq(mantissa << exponent) if exponent >= 0 else fmpq(mantissa, fmpz(1) << -exponent)


def _rational(exact: arb, toward: int) -> fmpq:
    mantissa, exponent = exact.man_exp()
    if exponent + mantissa.bit_length() < -_MAX_EXPONENT // 2:
        return dyadic(toward, -_MAX_EXPONENT // 2)
    return dyadic(mantissa, int(exponent))


def lower(x: Real) -> fmpq:
    """A rational at most x, which must be finite."""
    return x if isinstance(x, fmpq) else _rational(x.lower(), -1)


def upper(x: Real) -> fmpq:
    """A rational at least x, which must be finite."""
    return x if isinstance(x, fmpq) else _rational(x.upper(), 1)


def midpoint(x: Real) -> fmpq:
    """A rational near x, for guesses only."""
    return x if isinstance(x, fmpq) else _rational(x.mid(), 0)


def exact_if_possible(x: Real) -> Real:
    """A ball of radius 0 as the rational that it is."""
    if isinstance(x, arb) and x.is_exact() and x.is_finite() and abs(x.man_exp()[1]) < 1 << 16:
        return midpoint(x)
    return x


def tame(x: Real) -> Real:
    """A ball in place of a rational that has outgrown the precision, so long sums stay cheap."""
    return arb(x) if isinstance(x, fmpq) and x.height_bits() > 16 * ctx.prec else x


def at_most(a: Real, b: Real) -> bool | None:
    """Whether a ≤ b: True or False when certain, None when the enclosures do not tell."""
    if (isinstance(a, arb) and not a.is_finite()) or (isinstance(b, arb) and not b.is_finite()):
        return None
    if a <= b:
        return True
    return False if a > b else None


def hull(a: Real, b: Real) -> Real:
    """An enclosure of everything between a and b."""
    if isinstance(a, fmpq) and isinstance(b, fmpq) and a == b:
        return a
    return ball(a).union(ball(b))


def widen(x: Real, radius: Real) -> Real:
    """An enclosure of everything within `radius` of x."""
    return x if radius == 0 else x + arb(0, 1) * radius


def maximum(a: Real, b: Real) -> Real:
    if (isinstance(a, arb) and not a.is_finite()) or (isinstance(b, arb) and not b.is_finite()):
        return NAN
    if a is b or a >= b:
        return a
    return b if b >= a else ball(a).max(ball(b))


def minimum(a: Real, b: Real) -> Real:
    if (below := at_most(a, b)) is not None:
        return a if below else b
    return -maximum(-a, -b)


def power(x: Real, exponent: int | fmpq) -> Real:
    """x to a rational power: NaN unless x is certainly in the real domain."""
    if isinstance(exponent, fmpq) and exponent.q != 1:
        return _fractional_power(x, exponent)
    n = int(exponent)
    if isinstance(x, fmpq):
        if abs(n) * (x.height_bits() - 1) <= max(_MAX_POWER_BITS, 16 * ctx.prec):
            return NAN if n < 0 and x == 0 else x**n
        x = arb(x)
    if n <= 0:
        return 1 / power(x, -n) if n else ONE if x.is_finite() else NAN
    # Arb's own power is NaN on a ball around 0.
    half = power(x, n // 2) if n > 1 else None
    return x if half is None else half * half * x if n % 2 else half * half


def _fractional_power(x: Real, exponent: fmpq) -> Real:
    if (x.p if isinstance(x, fmpq) else x) > 0:
        if isinstance(x, fmpq) and (n := int(exponent.q)) <= 1000:
            top, bottom = x.p, x.q
            if (over := top.root(n)) ** n == top and (under := bottom.root(n)) ** n == bottom:
                return power(fmpq(over, under), int(exponent.p))
        return ball(x) ** exponent
    if not (x >= 0 and exponent > 0 and is_finite(x)):
        return NAN
    return ZERO if x == 0 else hull(ZERO, ball(x).upper() ** exponent)


def nonnegative_power(x: Real, exponent: int | fmpq) -> Real:
    """The power of an x known to be at least 0, although its ball may reach below."""
    if isinstance(x, arb) and x.is_finite() and not x > 0:
        x = x.nonnegative_part()
    return power(x, exponent)


def sqrt(x: Real) -> Real:
    """The root of an x known to be at least 0."""
    if isinstance(x, arb) and x > 0:
        return x.sqrt()
    return nonnegative_power(x, HALF)


def _mismatch(a: Vector, b: Vector) -> NoReturn:
    raise ValueError(f"two vectors have the lengths {len(a)} and {len(b)}")


def dot(a: Vector, b: Vector) -> Real:
    total: Real = ZERO
    for term in map(operator.mul, a, b) if len(a) == len(b) else _mismatch(a, b):
        # An exact 0 times a ball must not turn a rational sum into a ball.
        if term if isinstance(term, fmpq) else not term.is_zero():
            total = term if total is ZERO else total + term
    return total


def norm_squared(a: Vector) -> Real:
    return dot(a, a)


def norm(a: Vector) -> Real:
    return sqrt(dot(a, a))


def add(a: Vector, b: Vector) -> list[Real]:
    return [*map(operator.add, a, b)] if len(a) == len(b) else _mismatch(a, b)


def subtract(a: Vector, b: Vector) -> list[Real]:
    return [*map(operator.sub, a, b)] if len(a) == len(b) else _mismatch(a, b)


def scale(factor: Real, a: Vector) -> list[Real]:
    return [exact_if_possible(factor * a_i) if is_zero(a_i) else factor * a_i for a_i in a]


def distance_squared(a: Vector, b: Vector) -> Real:
    return norm_squared(subtract(a, b))


def distance_to(a: Vector, b: Vector, exponent: int) -> Real:
    return nonnegative_power(distance_squared(a, b), fmpq(exponent, 2))


def balls(a: Vector) -> list[Real]:
    return [a_i if isinstance(a_i, arb) else arb(a_i) for a_i in a]


def lightened(a: Vector) -> Vector:
    """Short rationals as they are, and anything longer as balls, which are faster."""
    for a_i in a:
        if not (isinstance(a_i, fmpq) and a_i.height_bits() <= 64):
            return balls(a)
    return a


def midpoints(a: Vector) -> Point:
    return tuple(map(midpoint, a))


def height_bits(a: Sequence[fmpq]) -> int:
    """The length in bits of the longest numerator or denominator."""
    return max(map(fmpq.height_bits, a), default=0)


def log2(x: Real) -> int:
    """log2|x| to within 2, for choosing scales. x must be finite; 0 gives a very small number.

    For a ball it stops at the range of rationals, since callers size their numbers by it.
    """
    if isinstance(x, fmpq):
        return x.p.bit_length() - x.q.bit_length() if x else -_MAX_EXPONENT
    mantissa, exponent = x.abs_upper().man_exp()
    size = int(exponent) + mantissa.bit_length() if mantissa else -_MAX_EXPONENT
    return max(-_MAX_EXPONENT, min(size, _MAX_EXPONENT))
