"""What the upper bounds take as given: the steps of Algorithm 1, and conditions on F and X.

Read this file against the paper. Every later result is derived from it.
"""

from dataclasses import dataclass

import sympy
from sympy import Expr, Function, factorial

from lemmas.claims import constants
from lemmas.claims.constants import ONE_STEP, Constants, p
from lemmas.proofs.classical import assume, require_nonnegative
from lemmas.proofs.kernel import Fact
from lemmas.proofs.printing import show
from lemmas.proofs.terms import (
    Dot,
    Norm,
    Refused,
    k,
    n,
    points,
    require_feasible,
    squared,
    total,
    vectors,
)

L, D, mu, a_high = sympy.symbols("L D μ a_high", positive=True)
T, best = constants.T, sympy.Symbol("j", integer=True, positive=True)
kappa = L / mu

x, v = points("x"), points("v")
anywhere, solution = points("x")(), points("x⋆")()
s, F = vectors("s"), vectors("F")
# The Taylor polynomial of F of degree p − 1: Taylor(centre, point).
Taylor = vectors("Taylor")
weight, a = Function("λ", positive=True), Function("a", positive=True)
energy = Function("E", real=True)
# The distance to x* after n restarts.
error = Function("e", nonnegative=True)

R = Norm(solution - x(0))

_STEPS = "x_0 lies in the closed convex set X, and s_k, v_k and E_k follow Algorithm 1"
SMOOTH = "the derivative of F of order p − 1 is L-Lipschitz on X"


def given(name: str, text: str, left: Expr, right: Expr, is_equation: bool = False) -> Fact:
    return Fact(name, left, right, is_equation, premises=(text,))


def assume_given(name: str, text: str, left: Expr, right: Expr) -> Fact:
    """A classical fact that applies because of the premise `text`."""
    return assume(name, left, right).resting_on(given(name, text, 0, 0))


def r(index: Expr) -> Expr:
    return Norm(x(index) - v(index))


@dataclass(frozen=True)
class Run:
    """A legal run of `steps` steps, and the constants that are claimed for it."""

    claimed: Constants
    regularization: Expr
    inexactness: Expr
    window: tuple[Expr, Expr]
    is_general: bool
    steps: Expr = T

    def title(self, result: str) -> str:
        return f"{result}, for any parameters" if self.is_general else result

    def lipschitz(self, index: Expr) -> Expr:
        return Function("L", positive=True)(index) if self.is_general else L

    def lipschitz_cap(self, index: Expr) -> Fact:
        if not self.is_general:
            return Fact("each step uses L", L, L)
        return given("L_k ≤ L", "0 < L_k ≤ L at each step", self.lipschitz(index), L)

    def model(self, index: Expr) -> Expr:
        """F_v(x), at the step's own v and x."""
        scale = self.regularization * self.lipschitz(index) / factorial(p - 1)
        return Taylor(v(index), x(index)) + scale * r(index) ** (p - 1) * (x(index) - v(index))

    def remainder(self, index: Expr) -> Fact:
        _require_step(index)
        miss = Norm(F(x(index)) - Taylor(v(index), x(index)))
        bound = self.lipschitz(index) * r(index) ** p / factorial(p)
        if self.is_general:
            text = "each Taylor polynomial misses F(x_k) by at most L_k‖x_k − v_k‖^p/p!"
            return given("the remainder bound", text, miss, bound)
        return assume_given("Taylor's remainder", SMOOTH, miss, bound)

    def subproblem(self, index: Expr, point: Expr) -> Fact:
        _require_step(index)
        require_feasible(point)
        text = (
            f"each x_k lies in X and meets the subproblem condition, with regularisation "
            f"{show(self.regularization)} and inexactness {show(self.inexactness)}"
        )
        allowed = self.inexactness * self.lipschitz(index) * r(index) ** (p + 1) / factorial(p)
        residue = Dot(self.model(index), x(index) - point)
        return given("the subproblem condition", text, residue, allowed)

    def accurate_subproblem(self, point: Expr) -> Fact:
        require_feasible(point)
        allowed = constants.LOCAL_ORDER_RESIDUE * L * kappa * r(1) ** (2 * p)
        text = f"the subproblem's residue at x_1 is also at most {show(allowed)}"
        return given("the small residue", text, Dot(self.model(1), x(1) - point), allowed)

    def scaled_weight(self) -> Fact:
        value = weight(k) * self.lipschitz(k) * r(k) ** (p - 1) / factorial(p)
        return given("the definition of a_k", self._window_text(), value, a(k), True)

    def window_ends(self) -> tuple[Fact, Fact]:
        low, high = self.window
        return (
            given("the window's lower end", self._window_text(), low, a(k)),
            given("the window's upper end", self._window_text(), a(k), high),
        )

    def _window_text(self) -> str:
        ends = ", ".join(show(end) for end in self.window)
        lipschitz = show(self.lipschitz(k))
        return f"λ_k > 0, and a_k = λ_k {lipschitz}‖x_k − v_k‖^(p−1)/p! lies in [{ends}]"

    @property
    def average(self) -> Expr:
        return x(1) if self.steps == 1 else points("x̃")(self.steps)

    @property
    def weight_sum(self) -> Expr:
        return total(weight(k), self.steps)

    def averaging(self, vector: Expr) -> Fact:
        _require_fixed(vector)
        mean = total(weight(k) * Dot(vector, x(k)), self.steps) / self.weight_sum
        return given("the definition of x̃", _AVERAGE, Dot(vector, self.average), mean, True)

    def jensen(self, exponent: Expr) -> Fact:
        """A power of the distance to x* is convex if the exponent is at least 1."""
        require_nonnegative(exponent - 1)
        mean = total(weight(k) * Norm(x(k) - solution) ** exponent, self.steps) / self.weight_sum
        distance = Norm(self.average - solution) ** exponent
        if self.steps == 1:
            return Fact("one point is its own average", distance, mean)
        return assume_given("Jensen's inequality", _AVERAGE, distance, mean)

    def long_enough(self, condition: Expr) -> Fact:
        length = (self.claimed.restart * condition) ** (2 / (p + 1))
        return given("the restart length", f"T ≥ {show(length)}", length, self.steps)


_AVERAGE = "x̃ is the mean of x_1, …, x_T with weights λ_k"

PAPER = Run(
    constants.PRINTED,
    constants.PAPER_REGULARIZATION,
    constants.PAPER_INEXACTNESS,
    constants.PAPER_WINDOW,
    is_general=False,
)
ANY = Run(constants.PRINTED_ROUTE, constants.M, constants.delta, (constants.a_low, a_high), True)


def _require_step(index: Expr) -> None:
    if index not in (1, k, best):
        raise Refused(f"{index} may not be a step of the run")


def _require_fixed(vector: Expr) -> None:
    if vector.has(k):
        raise Refused(f"{show(vector)} depends on k")


def covered(end: Expr) -> Fact:
    """The symbol c is at most what one step gains at this end of the general window."""
    if end not in ANY.window:
        raise Refused(f"{show(end)} is not an end of the window")
    text = f"0 < c ≤ {show(ONE_STEP)} at a = a_low and at a = a_high"
    return given(f"c at {show(end)}", text, constants.c, ONE_STEP.subs(constants.a, end))


def dual_start(vector: Expr) -> Fact:
    return given("s_0 = 0", _STEPS, Dot(s(0), vector), 0, True)


def dual_update(vector: Expr) -> Fact:
    change = -weight(k) * Dot(F(x(k)), vector)
    return given("the update of s", _STEPS, Dot(s(k) - s(k - 1), vector), change, True)


def energy_value(index: Expr) -> Fact:
    require_nonnegative(index)
    offset = v(index + 1) - x(0)
    value = Dot(s(index), offset) - squared(offset) / 2
    return given(f"the value of {show(energy(index))}", _STEPS, energy(index), value, True)


def projection(index: Expr, point: Expr) -> Fact:
    """v_{index+1} is the projection of x_0 + s_index on X."""
    require_nonnegative(index)
    require_feasible(point)
    angle = Dot(x(0) + s(index) - v(index + 1), point - v(index + 1))
    return assume_given("projection inequality", _STEPS, angle, 0)


def diameter(first: Expr, second: Expr) -> Fact:
    require_feasible(first, second)
    return given("the diameter", "X has diameter at most D", Norm(first - second), D)


def shortest_step() -> Fact:
    return given("the choice of j", "j is the step with the least ‖x_k − v_k‖", r(best), r(k))


@dataclass(frozen=True)
class Growth:
    """⟨F(y), y − x*⟩ ≥ modulus·‖y − x*‖^exponent on X: outright, or because F is monotone."""

    name: str
    is_monotone: bool
    modulus: Expr = sympy.S.Zero
    exponent: Expr = sympy.S.One

    def between(self, point: Expr, other: Expr) -> Fact:
        require_feasible(point, other)
        if not (self.is_monotone or other == solution):
            raise Refused(f"{self.name} speaks only of x*")
        field = F(point) - F(other) if self.is_monotone else F(point)
        floor = self.modulus * Norm(point - other) ** self.exponent
        return given(self.name, f"{self.name} on X", floor, Dot(field, point - other))


MINTY = Growth("the Minty condition at x*", False)
UNIFORM_MINTY = Growth("the μ-uniform Minty condition of order p at x*", False, mu, p + 1)
STRONG_MINTY = Growth("the μ-strong Minty condition at x*", False, mu, sympy.Integer(2))
MONOTONE = Growth("monotonicity of F", True)
UNIFORMLY_MONOTONE = Growth("μ-uniform monotonicity of F of order p", True, mu, p + 1)
STRONGLY_MONOTONE = Growth("μ-strong monotonicity of F", True, mu, sympy.Integer(2))


def solves(point: Expr) -> Fact:
    require_feasible(point)
    name = "a strong solution x* exists (Hartman-Stampacchia)"
    text = "F is continuous and X is compact"
    return assume_given(name, text, 0, Dot(F(solution), point - solution))


def every_restart(local: Fact, order: Expr) -> Fact:
    """Read a fact about x_0 and x_1 as one about restarts n and n + 1, for p = `order`."""
    renaming = {Norm(x(1) - solution): error(n + 1), R: error(n), p: order}
    left, right = (side.xreplace(renaming) for side in (local.left, local.right))
    if not (order.is_integer and order.is_positive) or (left - right).has(Dot, Norm, weight, a):
        raise Refused(f"'{local.name}' is not about the two distances alone")
    text = "each restart is such a run of one step, and e_n is the distance to x* after n of them"
    return given(local.name, text, left, right).resting_on(local)


def starts_within(radius: Expr) -> Fact:
    return given("the radius", f"p ≥ 2 and e_0 ≤ {show(radius)}", error(0), radius)
