"""What the premises say within one round, as inequalities.

The symbols of Algorithm 1 speak of the round: F is its operator G, x_0 the projection of u, x* the
solution for G, and k ≤ T counts the steps that fail.
"""

from dataclasses import dataclass

import sympy
from sympy import Expr, S, factorial

from lemmas.claims.anchored_constants import sigma
from lemmas.claims.constants import p
from lemmas.proofs.anchored import goals as stated
from lemmas.proofs.anchored.goals import alpha
from lemmas.proofs.anchored.notation import B, Delta, epsilon
from lemmas.proofs.facts import Fact, assume, given
from lemmas.proofs.goal import Condition
from lemmas.proofs.notation import F, L, T, solution, x
from lemmas.proofs.premises import ANY, Growth
from lemmas.proofs.rules import require_feasible
from lemmas.proofs.terms import Dot, Norm, k, points, squared, vectors

reach, psi = sympy.symbols("d ψ", positive=True)
u = vectors("u")()
PULLED = Growth("G is 1/α-strongly monotone", True, 1 / alpha, S(2))


@dataclass(frozen=True)
class Pair:
    """A pair (z, w) by its error e = αw + z − y. The problem's F(z) − w is G(z) − e/α."""

    z: Expr
    e: Expr
    epsilon: Expr
    error: Expr  # Δ
    premise: Condition
    steps: Expr | None = None

    def nearly_normal(self, point: Expr) -> Fact:
        require_feasible(point)
        left = Dot(F(self.z) - self.e / alpha, self.z - point)
        return given("the definition of ε", self.premise, left, self.epsilon, steps=self.steps)

    def error_value(self) -> Fact:
        value = squared(self.e) + 4 * alpha * self.epsilon
        return given("the definition of Δ", self.premise, self.error**2, value, True, self.steps)


_epsilon, _error = sympy.symbols("ε Δ", nonnegative=True)
LAST = Pair(points("ẑ")(), vectors("e")(), _epsilon, _error, stated.LAST_PAIR)
OWN = Pair(x(k), alpha * (F(x(k)) - ANY.model(k)), epsilon(k), Delta(k), stated.OWN_PAIRS, T)


def own_epsilon() -> tuple[Expr, Fact]:
    """The point of X at which a step's ε is attained, and that it is."""
    far = points("x̂")(k)
    value = Dot(ANY.model(k), x(k) - far)
    return far, given("ε is attained", stated.OWN_PAIRS, epsilon(k), value, True, T)


def fails() -> Fact:
    return given("the step fails", stated.FAILS, sigma * Norm(x(k) - u), Delta(k), steps=T)


def reach_value() -> Fact:
    return given("the definition of d", stated.REACH, Norm(solution - u), reach, True)


def hardness() -> Fact:
    value = (B * alpha * L * reach ** (p - 1) / factorial(p)) ** (2 / p)
    return given("the definition of ψ", stated.REACH, psi, value, True)


def starts_nearer() -> Fact:
    return assume("a projection is nonexpansive", Norm(solution - x(0)), reach, stated.REACH)
