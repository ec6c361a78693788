"""The values of the formulas in `lemmas.claims.anchored_constants`."""

import math
from collections.abc import Mapping
from functools import lru_cache

from flint import fmpq
from sympy import Expr, Symbol

from instances.arithmetic.reals import ONE, ZERO, Real, midpoint, power
from lemmas.claims.constants import evaluate, p


def value_of(formula: Expr, order: int, values: Mapping[Symbol, Real]) -> Real:
    """SymPy would factor a long rational to take its root, so the values go in as balls."""

    def walk(part: Expr) -> Real:
        if part.is_number:
            return evaluate(part)
        if part.is_Symbol:
            return values[part]
        if part.is_Pow:
            return power(walk(part.base), midpoint(evaluate(part.exp)))
        if part.is_Add:
            return sum(map(walk, part.args), ZERO)
        if part.is_Mul:
            return math.prod(map(walk, part.args), start=ONE)
        raise TypeError(f"{part} is not built from sums, products and powers")

    return walk(_at_order(formula, order))


def rational_value_of(formula: Expr, order: int, values: Mapping[Symbol, Real]) -> fmpq:
    value = value_of(formula, order, values)
    assert isinstance(value, fmpq)
    return value


@lru_cache(maxsize=256)
def _at_order(formula: Expr, order: int) -> Expr:
    return formula.subs(p, order)
