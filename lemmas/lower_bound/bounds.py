"""The numbers that Theorem 3.11 states, and how its bound compares with that of Theorem 3.1."""

import sympy
from flint import fmpq
from sympy import Expr

from instances.arithmetic.reals import Real, power
from instances.constructions.hard import HardInstance
from instances.sets import Product
from lemmas.claims.constants import (
    OPTIMAL_VALUE,
    PRINTED,
    RESTRICTED_VALUE,
    T,
    evaluate,
    p,
    symbolic,
)
from lemmas.claims.lower import CLAIMS, floor, small_side

_i = sympy.Symbol("i", integer=True)

# The squares of D_Z and D_Y: as the Final Step sets them, and as they are.
PRINTED_DIAMETERS = (64 * T**3, 4 * T)
TRUE_DIAMETERS = (sympy.summation(_i**2, (_i, 1, 4 * T)), sympy.summation(1, (_i, 1, 4 * T)))

_PRINTED, _RESCALED = CLAIMS["lower-bound"], CLAIMS["rescaled-lower-bound"]
_THEOREM_3_1 = PRINTED.gap * T ** (-(p + 1) / 2)

# Both in units of L. The lower bound takes the printed diameters, which are the larger.
_D_Z, _D_Y = map(sympy.sqrt, PRINTED_DIAMETERS)
LOWER_BOUND = sympy.expand_power_base(small_side(_PRINTED, L=1, D_Z=_D_Z, D_Y=_D_Y))
UPPER_BOUND = _THEOREM_3_1 * sum(TRUE_DIAMETERS) ** ((p + 1) / 2)

# In units of L D^(p+1), where D is the diameter of the rescaled Z × Y.
RESCALED_BOUND = small_side(_RESCALED, L=1, D=1)


def _rational(constant: Expr, hard: HardInstance) -> fmpq:
    """A value of f. Rescaling keeps these, but for the factor by which it lowers γ."""
    value = evaluate(constant.subs({p: hard.order, T: hard.horizon}))
    assert isinstance(value, fmpq)
    return hard.lipschitz * value / fmpq(hard.stretch) ** hard.order


def optimal_value(hard: HardInstance) -> fmpq:
    return _rational(OPTIMAL_VALUE, hard)


def restricted_value(hard: HardInstance) -> fmpq:
    return _rational(RESTRICTED_VALUE, hard)


def printed_bound(hard: HardInstance) -> fmpq:
    return _rational(LOWER_BOUND, hard)


def gap_floor(hard: HardInstance) -> fmpq:
    """2Tγ, which is ⟨F(u), x − u⟩ for u = (z*, 2T ones) and every x in R_2T × R_2T."""
    return 2 * hard.horizon * hard.gamma


def perseus_bound(order: int, lipschitz: fmpq, diameter_squared: fmpq, horizon: int) -> Real:
    """Theorem 3.1's bound on the gap after T steps."""
    factor = evaluate(_THEOREM_3_1.subs({p: order, T: horizon}))
    return factor * lipschitz * power(diameter_squared, fmpq(order + 1, 2))


def upper_bound(hard: HardInstance) -> Real:
    """Theorem 3.1's bound on this instance, with the true diameter of Z × Y."""
    return perseus_bound(*_sizes(hard))


def rescaled_bound(order: int, lipschitz: fmpq, diameter_squared: fmpq, horizon: int) -> Real:
    D = sympy.sqrt(symbolic(diameter_squared))
    return floor(_RESCALED, p=order, L=lipschitz, D=D, T=horizon)


def stated_bound(hard: HardInstance) -> Real:
    """The lower bound that is claimed on this instance."""
    return rescaled_bound(*_sizes(hard)) if hard.rescaled else printed_bound(hard)


def diameter_squared(hard: HardInstance) -> fmpq:
    """Of Z × Y, exactly."""
    low, high = Product([hard.Z, hard.Y]).diameter_squared()
    assert low == high
    return high


def _sizes(hard: HardInstance) -> tuple[int, fmpq, fmpq, int]:
    return hard.order, hard.lipschitz, diameter_squared(hard), hard.horizon


def printed_diameters_squared(hard: HardInstance) -> list[int]:
    return [int(square.subs(T, hard.horizon)) for square in PRINTED_DIAMETERS]


def growth_exponent(quantity: Expr) -> Expr:
    """The e for which quantity/T^e has a non-zero limit, for a product of powers of polynomials."""
    exponent = sympy.Integer(0)
    for factor in sympy.Mul.make_args(quantity):
        if factor.has(T):
            base, degree = factor.as_base_exp()
            if degree.has(T) or (base.free_symbols != {T}):
                raise TypeError(f"{factor} is not a fixed power of a polynomial in T")
            exponent += degree * sympy.Poly(base, T).degree()
    return sympy.expand(exponent)
