"""Text is read exactly, and a bound is rounded to its safe side, as Python's decimals judge."""

import decimal
import math
from fractions import Fraction

from flint import arb

from instances.arithmetic import numerals
from instances.arithmetic.numerals import decimal_text, exact_text, rational, rounded, short_text
from tests.instances.arithmetic.drawn import Draw, ends, exact, flint, high, mp

MODES = {"down": decimal.ROUND_FLOOR, "up": decimal.ROUND_CEILING}


def numbers(draw, count):
    """Fractions, decimals, and numbers at or beside a power of ten."""
    for _ in range(count):
        ten = Fraction(10) ** draw.randint(-30, 30)
        beside = 1 + Fraction(draw.randint(-1, 1), 10 ** draw.randint(1, 25))
        yield from (draw.fraction(), draw.randint(-(10**12), 10**12) * ten, beside * ten)


def test_text_is_read_exactly():
    draw = Draw(0)
    for _ in range(300):
        digits = [str(draw.randint(0, 10 ** draw.randint(0, 30))) for _ in range(2)]
        text = draw.choice(("", "+", "-")) + draw.choice(("{}", "{}.", ".{}", "00{}.{}00"))
        text = text.format(*digits) + draw.choice(("", "e7", "E-40", "e+05"))
        assert exact(rational(text)) == exact(rational(decimal.Decimal(text))) == Fraction(text)
        assert exact(rational(f"{text} / -0.3")) == Fraction(text) / Fraction("-0.3")
        assert exact(rational(float(text))) == Fraction(repr(float(text)))
        assert exact(rational(mp.mpf(float(text)))) == Fraction(float(text))


def test_exact_text_reads_back():
    for x in numbers(Draw(0), 200):
        assert Fraction(exact_text(flint(x))) == numerals.fraction(rational(x)) == x


def test_rounding_a_rational():
    draw = Draw(0)
    for x in numbers(draw, 200):
        digits = draw.randint(1, 20)
        nearest = decimal.ROUND_HALF_UP if x > 0 else decimal.ROUND_HALF_DOWN
        for way, mode in {**MODES, "nearest": nearest}.items():
            expected = Fraction(decimal.Context(digits, mode).divide(x.numerator, x.denominator))
            assert exact(rounded(flint(x), digits, way)) == expected
            assert Fraction(decimal_text(flint(x), digits, way)) == expected
            assert Fraction(short_text(flint(x), digits, way)) in (x, expected)
        [near] = numerals.on_grid([flint(x)], digits)
        assert exact(near) * 10**digits == math.floor(x * 10**digits + Fraction(1, 2))


def test_a_rounded_bound_covers_the_whole_ball(draw):
    for _ in range(200):
        (x, _), digits = draw.real(), draw.randint(1, 20)
        low, top = ends(x)
        for text in (decimal_text, short_text):
            assert (
                Fraction(text(x, digits, "down")) <= low <= top <= Fraction(text(x, digits, "up"))
            )


def test_sizes_beyond_a_float():
    tiny = Fraction(3, 10**5000)
    assert math.isclose(numerals.rough_log10(flint(tiny)), float(mp.log10(high(tiny))))
    assert math.isnan(numerals.rough_log10(arb(0, 1)))
    assert decimal_text(flint(tiny)) == exact_text(flint(tiny)) == "3e-5000"
    assert decimal_text(arb(10) ** 10**7, 3) == "1.00e+10000000"
    assert decimal_text(arb.nan()) == "undefined"
