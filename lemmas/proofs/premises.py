"""What the premises of the upper bounds say, as inequalities. Read this file against the paper.

The premises are those of `lemmas.proofs.goals`. Every later result is derived from this file.
"""

from dataclasses import dataclass

from sympy import Expr, Function, S, factorial
from sympy.core.function import AppliedUndef

from lemmas.claims import constants
from lemmas.claims.constants import ONE_STEP, Constants, a_low, c, p
from lemmas.proofs import goals as stated
from lemmas.proofs import notation
from lemmas.proofs.facts import Fact, assume, conclude, given
from lemmas.proofs.goal import Condition
from lemmas.proofs.notation import (
    D,
    F,
    L,
    R,
    T,
    Taylor,
    a_high,
    anywhere,
    best,
    elsewhere,
    energy,
    error,
    kappa,
    mu,
    r,
    rho,
    s,
    solution,
    v,
    weight,
    x,
)
from lemmas.proofs.printing import show
from lemmas.proofs.rules import at_order, require_feasible, require_general, require_nonnegative
from lemmas.proofs.terms import Dot, Norm, Refused, high_order, k, n, squared, substitute, total

# The scaled weight λ_k L_k r_k^(p−1)/p!.
a = Function("a", positive=True)


@dataclass(frozen=True, kw_only=True)
class AnyRun:
    """A run of `steps` steps, and the constants that are claimed for it."""

    claimed: Constants
    steps: Expr = T
    jacobian_error: Expr = S.Zero
    suffix: str = ""  # of a proof's title

    @property
    def least_step(self) -> Expr:
        return a_low

    @property
    def average(self) -> Expr:
        return notation.average(self.steps)

    @property
    def weight_sum(self) -> Expr:
        return total(weight(k), self.steps)

    def averaging(self, vector: Expr) -> Fact:
        if vector.has(k):
            raise Refused(f"{show(vector)} depends on k")
        mean = total(weight(k) * Dot(vector, x(k)), self.steps) / self.weight_sum
        return given("the definition of x̃", stated.AVERAGE, Dot(vector, self.average), mean, True)

    def jensen(self, exponent: Expr) -> Fact:
        """A power of the distance to x* is convex if the exponent is at least 1."""
        require_nonnegative(exponent - 1)
        mean = total(weight(k) * Norm(x(k) - solution) ** exponent, self.steps) / self.weight_sum
        distance = Norm(self.average - solution) ** exponent
        if self.steps == 1:
            return conclude("one point is its own average", distance, mean)
        return assume("Jensen's inequality", distance, mean, stated.AVERAGE)


@dataclass(frozen=True, kw_only=True)
class LegalRun(AnyRun):
    """A legal run of Algorithm 1. A general one has its own L_k, and may use either update."""

    regularization: Expr
    inexactness: Expr
    window: tuple[Expr, Expr]
    is_general: bool

    @property
    def least_step(self) -> Expr:
        return self.window[0]

    def lipschitz(self, index: Expr) -> Expr:
        return notation.step_lipschitz(index) if self.is_general else L

    def _at(self, index: Expr, name: str, premise: Condition, left: Expr, right: Expr) -> Fact:
        if index not in (1, k):
            raise Refused(f"{show(index)} may not be a step of the run")
        if premise == stated.SMOOTH:
            return assume(name, left, right, premise, steps=self.steps)
        return given(name, premise, left, right, steps=self.steps)

    def lipschitz_cap(self, index: Expr) -> Fact:
        if not self.is_general:
            return conclude("each step uses L", L, L)
        return self._at(index, "L_k ≤ L", stated.remainders(self.steps), self.lipschitz(index), L)

    def model(self, index: Expr) -> Expr:
        """F_v(x), at the step's own v and x."""
        scale = self.regularization * self.lipschitz(index) / factorial(p - 1)
        return Taylor(v(index), x(index)) + scale * r(index) ** (p - 1) * (x(index) - v(index))

    def remainder(self, index: Expr) -> Fact:
        miss = Norm(F(x(index)) - Taylor(v(index), x(index)))
        bound = self.lipschitz(index) * r(index) ** p / factorial(p)
        if self.is_general:
            premise = stated.remainders(self.steps)
            return self._at(index, "the remainder bound", premise, miss, bound)
        return self._at(index, "Taylor's remainder", stated.SMOOTH, miss, bound)

    def subproblem(self, index: Expr, point: Expr) -> Fact:
        require_feasible(point)
        parameters = self.regularization, self.inexactness, self.lipschitz(k)
        premise = stated.subproblems(*parameters, self.steps)
        allowed = self.inexactness * self.lipschitz(index) * r(index) ** (p + 1) / factorial(p)
        residue = Dot(self.model(index), x(index) - point)
        return self._at(index, "the subproblem condition", premise, residue, allowed)

    def accurate_subproblem(self, point: Expr) -> Fact:
        allowed = constants.LOCAL_ORDER_RESIDUE * L * kappa * r(1) ** (2 * p)
        legal = self.subproblem(1, point)
        return given("the small residue", stated.ACCURATE, legal.left, allowed, sources=[legal])

    def scaled_weight(self) -> Fact:
        value = weight(k) * self.lipschitz(k) * r(k) ** (p - 1) / factorial(p)
        return given("the definition of a_k", self._window(), value, a(k), True, self.steps)

    def window_ends(self) -> tuple[Fact, Fact]:
        low, high = self.window
        return (
            self._at(k, "the window's lower end", self._window(), low, a(k)),
            self._at(k, "the window's upper end", self._window(), a(k), high),
        )

    def _window(self) -> Condition:
        return stated.window(*self.window, self.lipschitz(k), self.steps)


PAPER = LegalRun(
    claimed=constants.PRINTED,
    regularization=constants.PAPER_REGULARIZATION,
    inexactness=constants.PAPER_INEXACTNESS,
    window=constants.PAPER_WINDOW,
    is_general=False,
)
ANY = LegalRun(
    claimed=constants.GENERAL,
    suffix=", for any parameters",
    regularization=constants.M,
    inexactness=constants.delta,
    window=(a_low, a_high),
    is_general=True,
)
CONTRACT = AnyRun(
    claimed=constants.CONTRACT, jacobian_error=constants.e, suffix=", under a contract"
)
EXACT_CONTRACT = AnyRun(
    claimed=constants.CONTRACT.substitute({constants.e: 0}),
    suffix=", under a contract with no Jacobian error",
)


def covered(scaled_weight: Expr) -> Fact:
    """The symbol c is at most what one step gains with this a."""
    gain = ONE_STEP.subs(constants.a, scaled_weight)
    return given(f"c at {show(scaled_weight)}", stated.gains_c(scaled_weight), c, gain)


def promised_descent(run: AnyRun) -> Fact:
    sides = c * notation.squared_steps(run.steps), notation.gains(run.steps)
    return given("the contract's descent", stated.descends(run.steps), *sides)


def promised_step(run: AnyRun) -> Fact:
    premise = stated.steps_far(run.jacobian_error, run.steps)
    size = weight(k) * notation.stiffness(k, run.jacobian_error)
    return given("the contract's step", premise, a_low, size, steps=run.steps)


def no_loss(point: Expr) -> Fact:
    require_feasible(point)
    return given("step j loses nothing", stated.NO_LOSS, 0, notation.gain_against(best, point))


def first_centre(vector: Expr) -> Fact:
    return given("v_1 = x_0", stated.START, Dot(v(1), vector), Dot(x(0), vector), True)


def dual_start(vector: Expr) -> Fact:
    return given("s_0 = 0", stated.DUAL, Dot(s(0), vector), 0, True)


def dual_update(vector: Expr) -> Fact:
    change = -weight(k) * Dot(F(x(k)), vector)
    return given("the update of s", stated.DUAL, Dot(s(k) - s(k - 1), vector), change, True)


def energy_value(index: Expr) -> Fact:
    _require_index(index)
    offset = v(index + 1) - x(0)
    value = Dot(s(index), offset) - squared(offset) / 2
    return given(f"the value of {show(energy(index))}", stated.DUAL, energy(index), value, True)


def projection(index: Expr, point: Expr) -> Fact:
    """v_{index+1} is the projection of x_0 + s_index on X."""
    _require_index(index)
    return _projects(x(0) + s(index), v(index + 1), point, stated.DUAL)


def extragradient(point: Expr) -> Fact:
    """v_{k+1} is the projection of v_k − λ_k F(x_k) on X."""
    return _projects(v(k) - weight(k) * F(x(k)), v(k + 1), point, stated.EXTRAGRADIENT)


def _projects(target: Expr, image: Expr, point: Expr, premise: Condition) -> Fact:
    require_feasible(point)
    return assume("projection inequality", Dot(target - image, point - image), 0, premise)


def _require_index(index: Expr) -> None:
    require_nonnegative(index)
    if not S(index).is_integer:
        raise Refused(f"{show(index)} may not be an index")


def diameter(first: Expr, second: Expr) -> Fact:
    require_feasible(first, second)
    return given("the diameter", stated.DIAMETER, Norm(first - second), D)


def near() -> Fact:
    return given("the distance to x*", stated.NEAR, R, rho)


def well_posed() -> Fact:
    return given("μ ≤ L", stated.WELL_POSED, mu, L)


def long_enough(restart: Expr) -> Fact:
    return given("the restart length", stated.long_enough(restart), restart ** (2 / (p + 1)), T)


def shortest_step() -> Fact:
    return given("the choice of j", stated.SHORTEST, r(best), r(k), steps=T)


def at_shortest(fact: Fact) -> Fact:
    """A fact about each of the T steps, at step j."""
    if set(fact.basis.limits) - {T}:
        raise Refused(f"'{fact.name}' need not hold at step j")
    sides = (substitute(side, k, best) for side in (fact.left, fact.right))
    return conclude(f"{fact.name}, at k = j", *sides, fact, adding=[stated.SHORTEST])


@dataclass(frozen=True)
class Growth:
    """⟨F(y), y − x*⟩ ≥ modulus·‖y − x*‖^exponent on X: outright, or because F is monotone."""

    name: str
    is_monotone: bool
    modulus: Expr = S.Zero
    exponent: Expr = S.One

    @property
    def remark(self) -> str:
        return "" if self.is_monotone else "Remark 3.9, after "

    @property
    def premise(self) -> Condition:
        return (stated.monotone if self.is_monotone else stated.minty)(self.modulus, self.exponent)

    def between(self, point: Expr, other: Expr) -> Fact:
        require_feasible(point, other)
        if not (self.is_monotone or other == solution):
            raise Refused(f"{self.name} speaks only of x*")
        if any(S(part).has(k, n, anywhere, elsewhere) for part in (self.modulus, self.exponent)):
            raise Refused(f"the modulus of {self.name} must be one number for all of X")
        field = F(point) - F(other) if self.is_monotone else F(point)
        floor = self.modulus * Norm(point - other) ** self.exponent
        return given(self.name, self.premise, floor, Dot(field, point - other))


MINTY = Growth("the Minty condition at x*", False)
UNIFORM_MINTY = Growth("the μ-uniform Minty condition of order p at x*", False, mu, p + 1)
STRONG_MINTY = Growth("the μ-strong Minty condition at x*", False, mu, S(2))
MONOTONE = Growth("monotonicity of F", True)
UNIFORMLY_MONOTONE = Growth("μ-uniform monotonicity of F of order p", True, mu, p + 1)
STRONGLY_MONOTONE = Growth("μ-strong monotonicity of F", True, mu, S(2))


def solves(point: Expr) -> Fact:
    require_feasible(point)
    return given("x* is a solution", stated.SOLUTION, 0, Dot(F(solution), point - solution))


# What all restarts share. Any other symbol may differ from one to the next.
_SHARED = {high_order, L, D, mu, constants.M, constants.delta, constants.e, c, a_low, a_high}


def every_restart(local: Fact, order: Expr) -> Fact:
    """Read a fact about x_0 and x_1 as one about restarts n and n + 1, for p = `order`."""
    require_general(local)
    local = at_order(local, order)
    renaming = {Norm(x(1) - solution): error(n + 1), R: error(n)}
    sides = local.left, local.right
    for side in sides:
        rest = side.xreplace(dict.fromkeys(renaming, D))
        if rest.atoms(AppliedUndef) or rest.free_symbols - _SHARED:
            raise Refused(f"'{local.name}' is not about the two distances alone")
    left, right = (side.xreplace(renaming) for side in sides)
    return conclude(local.name, left, right, local, adding=[stated.RESTARTED])


def starts_within(radius: Expr) -> Fact:
    return given("the radius", stated.starts_within(radius), error(0), radius)
