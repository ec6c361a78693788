"""The method's numbers: NumPy arrays of mpmath floats, and the way to and from enclosures."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import mpmath
import numpy as np
from flint import arb, arb_mat

from instances.arithmetic.numerals import rational
from instances.arithmetic.reals import Real, Vector, ball, precision
from perseus_verify.algorithm.arguments import Array, Float

GUARD_BITS = 32


def bits_for(digits: int) -> int:
    return digits * 3322 // 1000 + 1


@contextmanager
def working_digits(digits: int) -> Iterator[None]:
    """Set the precision of mpmath and of the balls, and restore both on every path."""
    bits = bits_for(digits) + GUARD_BITS
    with precision(bits + GUARD_BITS), mpmath.workprec(bits):
        yield


def to_float(x: Real) -> Float:
    return mpmath.mpf(ball(x).mid()._mpf_)


def to_array(x: Vector) -> Array:
    return np.array([to_float(x_i) for x_i in x], dtype=object)


def exact_array(x: Vector) -> Array:
    """The rationals and balls themselves, in an array so that + and * act on them."""
    return np.fromiter(x, dtype=object, count=len(x))


def to_balls(x: Iterable[Any]) -> list[Real]:
    return [arb(x_i if hasattr(x_i, "_mpf_") else rational(x_i)) for x_i in x]


def column(x: Vector) -> arb_mat:
    """The midpoints as a FLINT column, which serves as a fast vector of plain floats."""
    return arb_mat(len(x), 1, list(x)).mid()


def column_length(x: arb_mat) -> Float:
    x = x.mid()
    return to_float((x.transpose() * x)[0, 0].mid().sqrt())
