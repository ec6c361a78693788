"""Numbers to and from text. Reading is exact, and a rounded bound goes to its safe side."""

import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction
from typing import Literal

import numpy as np
from flint import arb, fmpq, fmpz

from instances.arithmetic.reals import (
    HALF,
    ZERO,
    Point,
    Real,
    Vector,
    ball,
    dyadic,
    is_finite,
    log2,
    lower,
    midpoint,
    upper,
)
from instances.errors import MAX_DIGITS, MAX_NUMBER_LENGTH, InputError, quoted

Rounding = Literal["down", "nearest", "up"]

_DECIMAL = re.compile(r"([+-]?)([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")
_TEN = fmpq(10)


def rational(value: object) -> fmpq:
    """The number as written: 0.1, "0.1" and "1/10" are all one tenth."""
    if isinstance(value, str):
        return _parse(str(value))
    if isinstance(value, fmpq | fmpz):
        return fmpq(value)
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return fmpq(int(value.numerator), int(value.denominator))
    if parts := getattr(value, "_mpf_", None):
        negative, mantissa, exponent, _ = parts
        if mantissa:
            return dyadic(int(-mantissa if negative else mantissa), int(exponent))
        if float(value) != 0:  # type: ignore[arg-type]
            raise InputError(f"{quoted(value)} is not a finite number")
        return ZERO
    # The text of NumPy's floats depends on its print options.
    if isinstance(value, float):
        return _parse(float.__repr__(value))
    if isinstance(value, np.floating):
        return _parse(np.format_float_scientific(value, unique=True))
    if isinstance(value, Decimal | numbers.Real) and not isinstance(value, bool):
        return _parse(str(value))
    raise InputError(f"expected a number, got {quoted(value)}")


def _parse(text: str) -> fmpq:
    if len(text) > MAX_NUMBER_LENGTH:
        raise InputError(f"a number has more than {MAX_NUMBER_LENGTH:,} characters")
    top, slash, bottom = text.replace("−", "-").partition("/")
    numerator = _parse_decimal(top.strip(), text)
    if not slash:
        return numerator
    denominator = _parse_decimal(bottom.strip(), text)
    if denominator == 0:
        raise InputError(f"{quoted(text)} divides by zero")
    return numerator / denominator


def _parse_decimal(text: str, whole: str) -> fmpq:
    match = _DECIMAL.fullmatch(text)
    if not match or not (match[2] or match[3]):
        if text.lower().lstrip("+-") in ("nan", "inf", "infinity", "∞"):
            raise InputError(f"{quoted(whole)} is not a finite number")
        raise InputError(f'{quoted(whole)} is not a number; write it like 0.25, 1e-3 or "1/4"')
    sign, integer, decimals, exponent = match.groups("")
    shift = fmpz(exponent.lstrip("+") or 0)
    if abs(shift) > MAX_DIGITS:
        raise InputError(f"the exponent of {quoted(whole)} is beyond the limit of ±{MAX_DIGITS:,}")
    value = fmpz(integer + decimals) * _TEN ** (int(shift) - len(decimals))
    return -value if sign == "-" else value


def positive(value: object) -> fmpq:
    number = rational(value)
    if number <= 0:
        raise InputError(f"must be positive, got {decimal_text(number)}")
    return number


def nonnegative(value: object) -> fmpq:
    if (number := rational(value)) < 0:
        raise InputError(f"must be at least 0, got {short_text(number)}")
    return number


def integer(value: object, least: int, most: int) -> int:
    number = rational(value)
    if number.q != 1 or not least <= number <= most:
        raise InputError(
            f"must be a whole number from {least:,} to {most:,}, got {decimal_text(number, 12)}"
        )
    return int(number)


def fraction(x: fmpq) -> Fraction:
    return Fraction(int(x.p), int(x.q))


def rough_log10(x: Real) -> float:
    """For plots and fits: log10 x far beyond a float's range, and NaN unless x is positive."""
    return float(ball(x).log().mid()) / math.log(10) if is_finite(x) and x > 0 else math.nan


def _exponent10(x: fmpq) -> int:
    """⌊log10|x|⌋ for x ≠ 0."""
    exponent = log2(x) * 30103 // 100000 - 2
    while _TEN ** (exponent + 1) <= abs(x):
        exponent += 1
    return exponent


def rounded(x: Real, digits: int, rounding: Rounding = "nearest") -> fmpq:
    """A decimal of `digits` significant digits. "up" and "down" bound the whole enclosure."""
    value = {"down": lower, "nearest": midpoint, "up": upper}[rounding](x)
    if value == 0:
        return ZERO
    unit = _TEN ** (_exponent10(value) - digits + 1)
    units = value / unit
    if rounding == "nearest":
        return (units + HALF).floor() * unit
    return (units.ceil() if rounding == "up" else units.floor()) * unit


def on_grid(x: Vector, places: int) -> Point:
    """The nearest point with `places` decimals."""
    per_unit = _TEN**places
    return tuple((midpoint(x_i) * per_unit + HALF).floor() / per_unit for x_i in x)


def _decimal_digits(x: fmpq, places: int) -> str:
    """The text of an x that is whole after a shift by `places` decimals."""
    shifted = str((abs(x) * _TEN**places).p)
    digits = shifted.rstrip("0")
    exponent = len(shifted) - places - 1
    if not -5 < exponent < max(9, len(digits)):
        body = f"{digits[0]}.{digits[1:]}".rstrip(".") + f"e{exponent}"
    elif exponent < 0:
        body = "0." + "0" * (-exponent - 1) + digits
    else:
        body = f"{digits[: exponent + 1].ljust(exponent + 1, '0')}.{digits[exponent + 1 :]}"
    return ("-" if x < 0 else "") + body.rstrip(".")


def decimal_text(x: Real, digits: int = 6, rounding: Rounding = "nearest") -> str:
    if not is_finite(x):
        return "undefined"
    if isinstance(x, arb) and rounding == "nearest" and x != 0 and abs(log2(x)) > 4 * MAX_DIGITS:
        return str(x.mid().str(digits, radius=False))  # too large or small for a rational
    value = rounded(x, digits, rounding)
    return _decimal_digits(value, digits - _exponent10(value)) if value else "0"


def exact_text(x: fmpq) -> str:
    """Text that reads back as x: a fraction, or a decimal where that is clearly shorter."""
    as_fraction = str(x)
    places = x.q.bit_length()
    if x == 0 or fmpz(10) ** places % x.q != 0 or abs(log2(x)) > 3 * MAX_DIGITS:
        return as_fraction
    as_decimal = _decimal_digits(x, places)
    return as_decimal if len(as_fraction) > max(9, len(as_decimal)) else as_fraction


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def short_text(x: Real, digits: int = 6, rounding: Rounding = "nearest") -> str:
    """Exact text for a short rational, and a rounded decimal for anything else."""
    if isinstance(x, fmpq) and x.height_bits() <= 40:
        return exact_text(x)
    return decimal_text(x, digits, rounding)
