"""The symbols of the upper bounds, and abbreviations for sums and models made of them.

Some conditions are part of a symbol's meaning. X is closed and convex. The points x_k, v_k, x̃, x*
and the unindexed x, y and v lie in X. L, D, μ and each λ_k are positive.
"""

import sympy
from sympy import Expr, Function, factorial

from lemmas.claims import constants
from lemmas.proofs.terms import Dot, Norm, k, points, squared, total, vectors

L, D, mu, rho, a_high = sympy.symbols("L D μ ρ a_high", positive=True)
T, best = constants.T, sympy.Symbol("j", integer=True, positive=True)
kappa = L / mu

x, v = points("x"), points("v")
anywhere, solution = points("x")(), points("x⋆")()
s, F = vectors("s"), vectors("F")
# The Taylor polynomial of F of degree p − 1: Taylor(centre, point).
Taylor = vectors("Taylor")
weight, step_lipschitz = Function("λ", positive=True), Function("L", positive=True)
energy = Function("E", real=True)
# The distance to x* after n restarts.
error = Function("d", nonnegative=True)

R = Norm(solution - x(0))


def r(index: Expr) -> Expr:
    return Norm(x(index) - v(index))


def average(steps: Expr) -> Expr:
    return x(1) if steps == 1 else points("x̃")(steps)


def pairing(point: Expr, steps: Expr) -> Expr:
    """Σλ_k⟨F(x_k), x_k − point⟩."""
    return total(weight(k) * Dot(F(x(k)), x(k) - point), steps)


def squared_steps(steps: Expr) -> Expr:
    return total(r(k) ** 2, steps)


def gain_against(index: Expr, point: Expr) -> Expr:
    return squared(point - v(index)) / 2 - weight(index) * Dot(F(x(index)), x(index) - point)


def gains(steps: Expr) -> Expr:
    return total(gain_against(k, v(k + 1)), steps)


def stiffness(index: Expr, jacobian_error: Expr) -> Expr:
    return L * r(index) ** (constants.p - 1) / factorial(constants.p) + jacobian_error


# Section 3.1 compares the model F_v at two points. Its reference is d(x) = ‖x − v‖^(p+1)/(p+1)!.
centre, elsewhere = points("v")(), points("y")()


def _reference_gradient(point: Expr, order: Expr) -> Expr:
    return Norm(point - centre) ** (order - 1) * (point - centre) / factorial(order)


def reference_growth(order: Expr) -> Expr:
    """⟨∇d(x) − ∇d(y), x − y⟩."""
    change = _reference_gradient(anywhere, order) - _reference_gradient(elsewhere, order)
    return Dot(change, anywhere - elsewhere)


def model_growth(regularization: Expr, order: Expr) -> Expr:
    """⟨F_v(x) − F_v(y), x − y⟩. For p = 1 the Taylor polynomial is the constant F(v)."""

    def model(point: Expr) -> Expr:
        taylor = F(centre) if order == 1 else Taylor(centre, point)
        return taylor + regularization * order * L * _reference_gradient(point, order)

    return Dot(model(anywhere) - model(elsewhere), anywhere - elsewhere)
