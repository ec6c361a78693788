"""The family on which Perseus attains the exponents of Theorems 3.1 and 3.7."""

from flint import fmpq

from instances.arithmetic.numerals import rounded
from instances.arithmetic.reals import ONE, ZERO, power, precision
from instances.operators.matrix import MatrixOperator
from instances.problem import Known, Problem
from instances.sets import Ball


@precision(128)
def rotation(order: int, horizon: int, multiple: fmpq) -> Problem:
    """ω times a quarter turn on the unit disc, with ω = multiple · T^(−p/2). Run it with L = 1."""
    omega = multiple / power(fmpq(horizon), fmpq(order, 2))
    omega = omega if isinstance(omega, fmpq) else rounded(omega, 6)
    F, origin = MatrixOperator([(ZERO, omega), (-omega, ZERO)], (ZERO, ZERO)), (ZERO, ZERO)
    return Problem(("x", "y"), F, Ball(origin, ONE), (ONE, ZERO), "rotation", known=Known(origin))
