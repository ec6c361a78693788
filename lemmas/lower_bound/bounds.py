"""The numbers that Theorem 3.11 states, and how its bound compares with that of Theorem 3.1."""

import sympy
from flint import fmpq
from sympy import Expr

from instances.arithmetic.reals import Real
from instances.constructions.hard import HardInstance
from lemmas.claims.constants import (
    OPTIMAL_VALUE,
    PRINTED,
    PRINTED_LOWER_BOUND,
    RESTRICTED_VALUE,
    T,
    evaluate,
    p,
)

_i = sympy.Symbol("i", integer=True)

# The squares of D_Z and D_Y: as the Final Step sets them, and as they are.
PRINTED_DIAMETERS = (64 * T**3, 4 * T)
TRUE_DIAMETERS = (sympy.summation(_i**2, (_i, 1, 4 * T)), sympy.summation(1, (_i, 1, 4 * T)))

_RATE = T ** (-(p + 1) / 2)

# Both in units of L. The lower bound takes the printed diameters, which are the larger.
LOWER_BOUND = (
    PRINTED_LOWER_BOUND * sympy.sqrt(PRINTED_DIAMETERS[0]) * PRINTED_DIAMETERS[1] ** (p / 2) * _RATE
)
UPPER_BOUND = PRINTED.gap * sum(TRUE_DIAMETERS) ** ((p + 1) / 2) * _RATE


def _times_L(constant: Expr, hard: HardInstance) -> Real:
    return hard.lipschitz * evaluate(constant.subs({p: hard.order, T: hard.horizon}))


def _rational(constant: Expr, hard: HardInstance) -> fmpq:
    value = _times_L(constant, hard)
    assert isinstance(value, fmpq)
    return value


def optimal_value(hard: HardInstance) -> fmpq:
    return _rational(OPTIMAL_VALUE, hard)


def restricted_value(hard: HardInstance) -> fmpq:
    return _rational(RESTRICTED_VALUE, hard)


def printed_bound(hard: HardInstance) -> fmpq:
    return _rational(LOWER_BOUND, hard)


def gap_floor(hard: HardInstance) -> fmpq:
    """2Tγ, which is ⟨F(u), x − u⟩ for u = (z*, 2T ones) and every x in R_2T × R_2T."""
    return 2 * hard.horizon * hard.gamma


def upper_bound(hard: HardInstance) -> Real:
    """Theorem 3.1's bound on the gap after T steps, with the true diameter of Z × Y."""
    return _times_L(UPPER_BOUND, hard)


def printed_diameters_squared(hard: HardInstance) -> list[int]:
    return [int(square.subs(T, hard.horizon)) for square in PRINTED_DIAMETERS]


def growth_exponent(quantity: Expr) -> Expr:
    """The e for which quantity/T^e has a non-zero limit, for a product of powers of polynomials."""
    exponent = sympy.Integer(0)
    for factor in sympy.Mul.make_args(quantity):
        if factor.has(T):
            base, power = factor.as_base_exp()
            if power.has(T) or (base.free_symbols != {T}):
                raise TypeError(f"{factor} is not a fixed power of a polynomial in T")
            exponent += power * sympy.Poly(base, T).degree()
    return sympy.expand(exponent)
