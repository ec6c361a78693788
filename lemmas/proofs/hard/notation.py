"""The symbols of the lower bound, and the hard function written in them.

A vector is z followed by y. Each has d = 4T + d_0 entries, and is read as 0 beyond them. The
stretch S divides z: it is 1 in the paper and T in the rescaled instance. With w = S·Az,

    w_i = S(z_i − link_i z_(i+1))
    f(z, y) = γ·(Σ term_i − (S z_1 − 4T + 1/p) y_1)
    term_i = w_i^p y_i/p − penalty_i y_i^(p+1)/(p(p+1))

where link_i is 1 for i < 4T, penalty_i is 1 for 2 ≤ i ≤ 4T, and both are 0 elsewhere.

Some conditions are part of a symbol's meaning. Each point lies in X, so its z, w and y are not
negative. L, the weight γ_n and the stretch are positive, and the pull μ_n is not negative.
"""

from collections.abc import Callable

import sympy
from sympy import Expr, Function, factorial

from lemmas.proofs.notation import F, L, T, solution
from lemmas.proofs.terms import (
    Norm,
    Refused,
    components,
    has_free_k,
    high_order,
    k,
    points,
    total,
    vectors,
)

p = high_order
stretch, spare = sympy.symbols("S d_0", integer=True, positive=True)
d = 4 * T + spare
GAMMA = L / (2 * (2 * stretch) ** p * factorial(p))
D_Z, D_Y = sympy.symbols("D_Z D_Y", positive=True)

link, penalty = Function("link", nonnegative=True), Function("penalty", nonnegative=True)
# f(x, x′) takes z from x and y from x′.
f = Function("f", real=True)
duality_gap, gap = Function("duality_gap", real=True), Function("gap", real=True)

other, h, u = points("x′")(), vectors("h")(), vectors("u")()
# A point with the heights (a, b) has S·z = (a, a − 1, …, 1, 0, …), and b ones for y.
halfway, probe = points("x°")(), points("x†")()
HEIGHTS = {solution: (4 * T, 4 * T), halfway: (2 * T, 2 * T), probe: (4 * T, 2 * T)}


def _entries(name: str) -> Callable[[Expr, Expr], Expr]:
    of_point, of_vector = Function(name, nonnegative=True), Function(name, real=True)

    def entry(vector: Expr, index: Expr) -> Expr:
        # In a sum, and in a fact about every entry, k is the entry's position.
        if has_free_k(vector):
            raise Refused(f"the entries of {vector} would capture its k")
        return sympy.Add(
            *(
                share * (of_point if getattr(part, "feasible", False) else of_vector)(part, index)
                for part, share in components(vector).items()
            )
        )

    return entry


z, w, y = _entries("z"), _entries("w"), _entries("y")


def term(w_i: Expr, y_i: Expr, penalty_i: Expr) -> Expr:
    return w_i**p * y_i / p - penalty_i * y_i ** (p + 1) / (p * (p + 1))


def linear_term(z_1: Expr, y_1: Expr) -> Expr:
    return -(stretch * z_1 - 4 * T + 1 / p) * y_1


def z_dot(first: Expr, second: Expr) -> Expr:
    return total(z(first, k) * z(second, k), d)


def y_dot(first: Expr, second: Expr) -> Expr:
    return total(y(first, k) * y(second, k), d)


# A derivative's order is p − e, and e runs from 1 to p.
depth = sympy.Symbol("e", integer=True, positive=True)
_Power = Function("power", real=True)


def power(base: Expr, exponent: Expr) -> Expr:
    """A whole power of a number of either sign, which the kernel treats as an unknown."""
    return sympy.S.One if exponent == 0 else _Power(base, exponent)


def derivative(point: Expr, direction: Expr, order: Expr) -> Expr:
    """∇^jF(x)[h]^j."""
    return F(point) if order == 0 else vectors("∇F")(point, direction, order)


def slopes(
    e: Expr,
    at: tuple[Expr, Expr],
    along: tuple[Expr, Expr],
    penalty_i: Expr,
    raised: Callable[[Expr, Expr], Expr] = power,
) -> tuple[Expr, Expr]:
    """The derivatives of order p − e of ∂term/∂w and ∂term/∂y, at (w, y) along (a, b)."""
    (w_i, y_i), (a, b), j = at, along, p - e
    scale = factorial(p - 1) / factorial(e)
    of_w = e * w_i ** (e - 1) * y_i * raised(a, j) + j * w_i**e * raised(a, j - 1) * b
    of_y = w_i**e * raised(a, j) - penalty_i * y_i**e * raised(b, j)
    return scale * of_w, scale * of_y


# The position of the last entry of z or of y that is not 0, and the norm of those after m.
reach = Function("reach", integer=True, nonnegative=True)
tail = Function("tail", nonnegative=True)
# A cut of x sets the entries after m to 0. `outside` is the distance to X.
cut, outside = vectors("cut"), Function("outside", nonnegative=True)
level = sympy.Symbol("m", integer=True, nonnegative=True)

# Step n of a method expands F at x̄_n = P(x_0 + s_n). Its g_n combines the derivatives there.
anchor, shift, model = points("x̄"), vectors("s"), vectors("g")
centre, target = vectors("c"), vectors("u")
regularization, pull = Function("γ", positive=True), Function("μ", nonnegative=True)
# The greatest reach of x_i, F(x_i) and g_i for i ≤ n.
known = Function("K", integer=True, nonnegative=True)


def subproblem(point: Expr, index: Expr) -> Expr:
    """Φ_n, at x_n."""
    move = point - centre(index)
    stiffness = regularization(index) * Norm(move) ** (p - 1)
    return model(index) + stiffness * move + pull(index) * (point - target(index))
