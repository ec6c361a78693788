"""The constants of the lower bounds for every deterministic method with Q calls."""

from sympy import Eq, Max, Piecewise, sqrt

from lemmas.claims.constants import p

# A chain of ramps with window h is smooth with this times weight/h^(p−1).
RAMP_SMOOTHNESS = Piecewise((2, Eq(p, 1)), (sqrt(5) / 2 * 2 ** Max(p - 3, 0), True))

ORACLE_LOWER_BOUND = 4 ** (p - 1) / (
    2 * RAMP_SMOOTHNESS * (4 * (p**2 + p + 1) / 3) ** ((p + 1) / 2)
)
MINTY_LOWER_BOUND = 1 / (2 * 2 ** Max(p - 2, 0) * p**p * 24 ** ((p + 1) / 2))
UNIFORM_LOWER_BOUND = 5 * RAMP_SMOOTHNESS * (2 * p) ** (p - 1)
