"""The constants of the lower bounds for every deterministic method."""

from sympy import Eq, Expr, Piecewise, sqrt

from lemmas.claims.constants import p

# A chain of ramps has L = B·weight/width^(p−1), and one of gates L = G·weight/width^p.
B = Piecewise((2, Eq(p, 1)), (sqrt(5) / 2, Eq(p, 2)), (sqrt(5) * 2 ** (p - 4), True))
G = Piecewise((2, Eq(p, 1)), (2 ** (p - 1), True))


def floors(B: Expr = B, G: Expr = G) -> dict[str, Expr]:
    """By their names in the statements. Symbols for B and G keep the cases out of a formula."""
    ball = 4 ** (p - 1) / (2 * B * (4 * (p**2 + p + 1) / 3) ** ((p + 1) / 2))
    return {
        "K_ball": ball,
        "K_orthant": 2 ** ((p + 1) / 2) * ball,
        "K_minty": 1 / (G * p**p * 24 ** ((p + 1) / 2)),
        "K_uniform": 5 * B * (2 * p) ** (p - 1),
    }
