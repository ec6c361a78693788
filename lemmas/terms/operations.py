"""Arithmetic on the values of terms: numbers, vectors, matrices, and terms in u.

Whatever has no value is NaN, which decides nothing.
"""

from collections.abc import Callable
from functools import cache, reduce
from math import factorial as whole_factorial
from typing import Any

from flint import arb, arb_mat, ctx, fmpq

from instances.arithmetic import reals
from instances.arithmetic.reals import NAN, ONE, ZERO, Real, Vector, ball, hull, is_finite, tame
from instances.operators.formula import from_components
from lemmas.terms.worst import Affine, Quadratic, stretched, times

_IN_U, _NUMBERS = (Affine, Quadratic), (fmpq, arb)
_MINUS_ONE = -ONE


def _is_number(a: object) -> bool:
    return isinstance(a, _NUMBERS)


def entrywise(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function of numbers, on vectors too. As in NumPy, a number stands for each entry."""

    def apply(*args: Any) -> Any:
        if not (length := max((len(a) for a in args if not _is_number(a)), default=0)):
            return function(*args)
        columns = ([a] * length if _is_number(a) else a for a in args)
        return [function(*row) for row in zip(*columns, strict=True)]

    return apply


def add_numbers(a: Real, b: Real) -> Real:
    return a if isinstance(b, fmpq) and not b else a + b


def plus(a: Any, b: Any) -> Any:
    """Of two values of one shape."""
    if isinstance(a, _IN_U):
        return a.plus(b)
    if isinstance(b, _IN_U):
        return b.plus(a)
    return reals.add(a, b) if isinstance(a, (list, tuple)) else a + b


def scaled(factor: Any, a: Any) -> Any:
    if isinstance(a, _IN_U):
        return a.scaled(factor)
    if isinstance(a, (list, tuple)):
        return stretched(factor, a)
    return a * ball(factor) if isinstance(a, arb_mat) else times(factor, a)


def negative(a: Any) -> Any:
    return -a if isinstance(a, _NUMBERS) else scaled(_MINUS_ONE, a)


def inverse(a: Real) -> Real:
    return ONE / a if a != ZERO and is_finite(a) else NAN


def tamed(a: Any) -> Any:
    if isinstance(a, Quadratic):
        return Quadratic(a.o, tame(a.c), a.g and tamed(a.g), tame(a.a))
    if isinstance(a, (Affine, arb_mat)):
        return a
    return tame(a) if _is_number(a) else [tame(t) for t in a]


def dot(y: Any, z: Any) -> Any:
    if isinstance(y, Affine):
        return y.dot(z)
    return z.dot(y) if isinstance(z, Affine) else tame(reals.dot(y, z))


def total(y: Any) -> Any:
    return y.dot([ONE] * len(y.o)) if isinstance(y, Affine) else sum(y, ZERO)


def matrix_times(matrix: arb_mat, y: Vector) -> Vector:
    return list((matrix * arb_mat(len(y), 1, reals.balls(y))).entries())


def power(x: Real, exponent: Real, nonnegative: bool = False) -> Real:
    """`nonnegative` says that x is known to be at least 0, although its ball may reach below."""
    if not (is_finite(x) and is_finite(exponent)):
        return NAN
    if not (isinstance(exponent, fmpq) and exponent.height_bits() <= 20):
        return ball(x) ** ball(exponent) if x > 0 else NAN
    if not exponent or exponent == ONE:
        return x if exponent == ONE else ONE
    if isinstance(x, fmpq):
        # A rational power that would outgrow the precision is taken as a ball.
        is_short = x.height_bits() * abs(exponent.p) <= 64 * ctx.prec * exponent.q or not x
        return reals.power(x if is_short else ball(x), exponent)
    if not x > 0:
        return reals.nonnegative_power(x, exponent) if nonnegative else reals.power(x, exponent)
    if x.rel_accuracy_bits() < 10:
        # The power of a wide ball can reach below 0, and the powers of its ends cannot.
        return hull(x.lower() ** exponent, x.upper() ** exponent)
    return x**exponent


def factorial(n: Real) -> Real:
    if isinstance(n, fmpq) and n.q == 1 and 0 <= n <= 1000:
        return fmpq(whole_factorial(int(n)))
    return (ball(n) + 1).gamma()


def extreme(name: str, *values: Real) -> Real:
    return reduce(reals.maximum if name == "max" else reals.minimum, values)


def joined(kind: str, total: Any, term: Any) -> Any:
    """One more term of a sum, min or max over steps."""
    if kind != "sum":
        return reals.maximum(total, term) if kind == "max" else reals.minimum(total, term)
    return tame(total + term) if type(term) in _NUMBERS else tamed(plus(total, term))


@cache
def elementary(name: str) -> Callable[[Real], Real]:
    """The function that a problem's formulas know by this name."""
    function = from_components(["t"], [f"{name}(t)"])
    return lambda t: function.value([t])[0]
