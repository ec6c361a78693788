"""Problems written twice: as Python functions for the plain `perseus`, and as formulas.

The functions share no code with the checker, which reads only the formulas.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import mpmath

from instances.arithmetic.numerals import fraction, rational
from instances.arithmetic.reals import precision
from instances.bounds.lipschitz import default_lipschitz
from perseus_verify import load_problem


def cube(y):
    return [max(-1, min(1, y_i)) for y_i in y]


def disc(y):
    return y / max(1, mpmath.norm(list(y)))


def simplex(y):
    ranked = sorted(y, reverse=True)
    level = max((sum(ranked[:n]) - 1) / n for n in range(1, len(y) + 1))
    return [max(0, y_i - level) for y_i in y]


def signed_quartic(x):
    """It branches, and its third derivative has a kink at 0."""
    return x**4 if x > 0 else -(x**4)


@dataclass(frozen=True)
class Twins:
    operator: Callable
    project: Callable
    formulas: list[str]
    start: list[str]
    X: dict

    @cached_property
    def problem(self):
        names = list("xyz")[: len(self.start)]
        keys = {"variables": names, "operator": self.formulas, "start": self.start, "set": self.X}
        return load_problem(keys)

    def lipschitz(self, order):
        return fraction(default_lipschitz(self.problem, order))

    def exact(self, x):
        """A point of mpmath numbers as fractions. Rounding may have left it just outside X."""
        with precision(mpmath.mp.prec + 64):
            return [fraction(x_i) for x_i in self.problem.X.nearby(tuple(map(rational, x)))]

    def steps(self, result):
        pairs = zip(result.iterates, result.weights, strict=True)
        return [{"x": self.exact(x), "lambda": fraction(rational(weight))} for x, weight in pairs]


CUBE = {"kind": "box", "lower": -1, "upper": 1}
TWINS = {
    "game": Twins(
        lambda z: [z[1] + z[0] ** 5, z[1] ** 5 - z[0]],
        cube,
        ["y + x^5", "y^5 - x"],
        ["1", "1/2"],
        CUBE,
    ),
    "branches": Twins(
        lambda z: [signed_quartic(z[0]) + z[1], signed_quartic(z[1]) - z[0] + 2],
        cube,
        ["x^3*abs(x) + y", "y^3*abs(y) - x + 2"],
        ["1/8", "-7/8"],
        CUBE,
    ),
    "disc": Twins(
        lambda z: [mpmath.exp(z[0]) + 3 * z[1] - 2, mpmath.exp(z[1]) - 3 * z[0]],
        disc,
        ["exp(x) + 3*y - 2", "exp(y) - 3*x"],
        ["-3/5", "4/5"],
        {"kind": "ball", "radius": 1},
    ),
    "simplex": Twins(
        lambda z: [z[i] ** 5 + z[i - 2] - z[i - 1] for i in range(3)],
        simplex,
        ["x^5 + y - z", "y^5 + z - x", "z^5 + x - y"],
        ["1", "0", "0"],
        {"kind": "simplex"},
    ),
}
