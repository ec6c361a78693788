"""The constants of the lower bounds for every deterministic method."""

from sympy import Eq, Expr, Piecewise, sqrt

from lemmas.claims.constants import p

# A chain of ramps has L = B·weight/width^(p−1), and one of gates L = G·weight/width^p.
B = Piecewise((2, Eq(p, 1)), (sqrt(5) / 2, Eq(p, 2)), (sqrt(5) * 2 ** (p - 4), True))
G = Piecewise((2, Eq(p, 1)), (2 ** (p - 1), True))


def floors(B: Expr, G: Expr) -> tuple[Expr, Expr, Expr, Expr]:
    ball = 4 ** (p - 1) / (2 * B * (4 * (p**2 + p + 1) / 3) ** ((p + 1) / 2))
    minty = 1 / (G * p**p * 24 ** ((p + 1) / 2))
    return ball, 2 ** ((p + 1) / 2) * ball, minty, 5 * B * (2 * p) ** (p - 1)


ORACLE_LOWER_BOUND, ORTHANT_LOWER_BOUND, MINTY_LOWER_BOUND, UNIFORM_LOWER_BOUND = floors(B, G)
