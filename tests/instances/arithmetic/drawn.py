"""Drawn numbers, each with a true value that it encloses, and references that avoid FLINT."""

import random
from fractions import Fraction

import mpmath
from flint import arb, fmpq

BITS = (8, 53, 200)  # a low precision makes rounding in the wrong direction show
mp = mpmath.mp.clone()
mp.prec = 2000


def exact(x):
    return Fraction(int(x.p), int(x.q))


def flint(x):
    return fmpq(x.numerator, x.denominator)


def ends(x):
    """The exact ends of a rational or of a finite ball."""
    if isinstance(x, fmpq):
        return exact(x), exact(x)
    middle, radius = (
        int(mantissa) * Fraction(2) ** int(exponent)
        for mantissa, exponent in (x.mid().man_exp(), x.rad().man_exp())
    )
    return middle - radius, middle + radius


def high(x):
    return mp.mpf(x.numerator) / x.denominator


def encloses(x, truth):
    """A truth from mpmath is itself rounded, far below every precision that is tested."""
    low, top = ends(x)
    if isinstance(truth, Fraction | int):
        return low <= truth <= top
    error = abs(truth) * mp.mpf(2) ** -1900
    return high(low) - error <= truth <= high(top) + error


class Draw(random.Random):
    def fraction(self):
        bits = self.choice((1, 2, 4, 30, 300))
        value = Fraction(self.randint(-(2**bits), 2**bits), self.randint(1, 2**bits))
        return value * Fraction(2) ** self.choice((0, 0, 0, -70, 70))

    def real(self):
        """A rational or a ball, and a point of it: often an end, where mistakes show."""
        x = flint(self.fraction())
        if self.random() < 0.7:
            radius = self.choice((0, 0, abs(x), abs(x) / 2**20, abs(flint(self.fraction()))))
            x = arb(x) + arb(0, 1) * radius
        low, top = ends(x)
        share = self.choice((0, 1, Fraction(self.randint(0, 7), 7)))
        return x, Fraction(0) if low < 0 < top and self.random() < 0.2 else low + share * (
            top - low
        )

    def vector(self, size):
        pairs = [self.real() for _ in range(size)]
        return [x for x, _ in pairs], [truth for _, truth in pairs]
