"""Traces replayed at 300 digits by plain mpmath, which shares no code with the checker."""

from fractions import Fraction

import mpmath
import pytest
from mpmath import mpf

from perseus_verify import Method, check, run


def number(text):
    value = Fraction(text)
    return mpf(value.numerator) / value.denominator


def cubic_game(x):
    return mpmath.matrix([x[1] + x[0] ** 3, x[1] ** 3 - x[0]])


def taylor(v, h, order):
    cubes = [
        sum(mpmath.binomial(3, j) * v[i] ** (3 - j) * h[i] ** j for j in range(min(order, 4)))
        for i in (0, 1)
    ]
    at = v + h if order > 1 else v
    return mpmath.matrix([at[1] + cubes[0], cubes[1] - at[0]])


@pytest.mark.parametrize("solver", ["exact", "inexact", "adversarial"])
@pytest.mark.parametrize("p", [1, 2, 3, 4])
def test_legality_and_tightness_agree(p, solver):
    made = run("cubic_game", p, 12, method=Method(solver=solver))
    document, claims = made.trace.to_dict(), check(made).claims
    with mpmath.workdps(300):
        L, x0 = number(document["lipschitz"]), mpmath.matrix([1, "0.5"])
        s, v, progress, squares, weights = 0 * x0, x0, 0, 0, 0
        found = {"descent": [], "step-sum": [], "lambda-sum": []}
        for T, step in enumerate(document["steps"], 1):
            x, weight = mpmath.matrix(list(map(number, step["x"]))), number(step["lambda"])
            h = x - v
            r, unit = mpmath.norm(h), L / mpmath.factorial(p)
            model = taylor(v, h, p) + 5 * p * unit * r ** (p - 1) * h
            assert mpmath.norm(x, mpmath.inf) <= 1
            assert mpmath.fdot(model, x) + mpmath.norm(model, 1) <= unit * r ** (p + 1)
            if p == 1:
                assert Fraction(step["lambda"]) * Fraction(document["lipschitz"]) * 12 == 1
            else:
                assert 10 * p + 2 <= 1 / (weight * unit * r ** (p - 1)) <= 20 * p - 8
            s -= weight * cubic_game(x)
            v = (x0 + s).apply(lambda y: max(-1, min(1, y)))
            progress += weight * mpmath.fdot(cubic_game(x), x - x0)
            squares, weights, R = squares + r**2, weights + weight, mpmath.norm(x0)
            energy = mpmath.fdot(s, v - x0) - mpmath.norm(v - x0) ** 2 / 2
            found["descent"].append(squares / 8 / -(progress + energy))
            found["step-sum"].append(squares / (4 * R**2))
            least = T ** (mpf(p + 1) / 2) / (unit * (20 * p - 8) * (2 * R) ** (p - 1))
            found["lambda-sum"].append(least / weights)
        for claim, ratios in found.items():
            assert mpmath.almosteq(number(claims[claim].tightness), max(ratios), 1e-10)
