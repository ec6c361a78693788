"""A coordinate of a solution as text, with no digit that its error leaves in doubt."""

from fractions import Fraction

from instances.arithmetic.numerals import decimal_text, rational, rounded, short_text

_MOST_DIGITS = 30
_UNCERTIFIED_DIGITS = 6


def value_text(value: Fraction, error: Fraction | None) -> str:
    """Every number within `error` of the value rounds to the text, or lies within its ±."""
    x = rational(value)
    if error is None:
        return f"≈ {decimal_text(x, _UNCERTIFIED_DIGITS)}"
    if error == 0:
        return short_text(x, _MOST_DIGITS)
    radius = rational(error)
    lengths = range(_MOST_DIGITS, 0, -1)
    digits = next((n for n in lengths if rounded(x - radius, n) == rounded(x + radius, n)), 1)
    if digits == _MOST_DIGITS:
        return decimal_text(x, digits)
    shown = rounded(x, digits) if abs(x) > radius else rational(0)
    return f"{decimal_text(shown, digits)} ± {decimal_text(abs(x - shown) + radius, 2, 'up')}"
