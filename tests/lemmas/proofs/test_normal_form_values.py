"""Drawn expressions with sums, norms and symbolic powers: what is accepted is true."""

import random
from collections import defaultdict
from contextlib import suppress
from itertools import product

import mpmath
from sympy import Abs, Function, Rational, factorial

from lemmas.claims.constants import T, p
from lemmas.proofs.normal_form import _reduced, is_nonnegative, is_positive
from lemmas.proofs.terms import Dot, Norm, Refused, k, n, total, vectors
from tests.lemmas.proofs.evaluation import DIGITS, ROUNDING, Scenario

g, h, u = Function("g", real=True), Function("h", nonnegative=True), vectors("u")
LEAVES = [p, p - 1, T, k, n, g(k), h(k), h(1), factorial(k), Rational(-1), Rational(2), Norm(u(k))]
EXPONENTS = [2, -1, Rational(1, 2), p - 1, (p - 1) / (p + 1), n, -p]
FUNCTIONS = {"g": lambda i: 3 - 2 * i, "h": lambda i: (i - 1) * 3, "u": lambda i: [i - 2, 2 - i]}
POINTS = [
    (Scenario("", (), {p: order, T: count}, FUNCTIONS), ((k, index), (n, other)))
    for order, count, (index, other) in product((1, 3), (1, 3), ((1, 2), (2, 0)))
]


def _drawn(source, depth):
    if depth == 0:
        return source.choice(LEAVES)
    first, second = _drawn(source, depth - 1), _drawn(source, source.randrange(depth))
    return source.choice(
        [
            lambda: first + second,
            lambda: first - second,
            lambda: first * second,
            lambda: first ** source.choice(EXPONENTS),
            lambda: Abs(first),
            lambda: total(first, source.choice([T, n + 1, 2])),
            lambda: Norm(first * u(k) + second * u(1)),
            lambda: Dot(first * u(k), u(1)),
        ]
    )()


def test_signs_and_identities_hold_at_every_point():
    source, alike = random.Random(0), defaultdict(dict)
    for _ in range(1000):
        expression = _drawn(source, source.randint(1, 3))
        with suppress(Refused), mpmath.workdps(DIGITS):
            form = frozenset(_reduced(expression).items())
            values = [scenario.value(expression, free) for scenario, free in POINTS]
            assert not is_nonnegative(expression) or min(values) > -ROUNDING, expression
            assert not is_positive(expression) or min(values) > ROUNDING, expression
            for other, known in alike[form].items():
                assert all(map(mpmath.almosteq, values, known, [ROUNDING] * 8)), (expression, other)
            alike[form][expression] = values
    assert sum(len(group) > 1 for group in alike.values()) >= 5
