"""What the premises of `lemmas.proofs.anchored.goals` say between rounds, as inequalities."""

from sympy import Expr

from lemmas.claims import anchored_constants as constants
from lemmas.claims.anchored_constants import GAMMA, sigma
from lemmas.proofs.anchored import goals as stated
from lemmas.proofs.anchored.notation import (
    BEYOND,
    COST,
    EULER,
    FIRST_WEIGHT,
    ROOM,
    ROUND_SLACK,
    B,
    Delta,
    H,
    Lambda,
    N,
    beta,
    cost,
    epsilon,
    named,
    potential,
    rho,
    round_slack,
    w,
    z,
)
from lemmas.proofs.facts import Fact, assume, given
from lemmas.proofs.notation import F, T, x
from lemmas.proofs.rules import require_feasible, require_nonnegative
from lemmas.proofs.terms import Dot, k, squared, total

_ANCHOR_POINT = (1 - beta(k)) * z(k - 1) + beta(k) * x(0)


def threshold() -> Fact:
    return given("the definition of B", stated.THRESHOLD, B, constants.THRESHOLD, True)


def sigma_below_one() -> Fact:
    return given("σ < 1", stated.SIGMA, (1 - sigma) * ROOM, 1, True)


def travel() -> Fact:
    value = constants.TRAVEL.xreplace({1 / (1 - sigma): ROOM})
    return given("the definition of H", stated.TRAVEL, H, value, True, sources=[sigma_below_one()])


def anchor_weight(index: Expr) -> Fact:
    """As 1/β, which is linear in k. It is positive at k = 0 too, since p ≥ 2."""
    require_nonnegative(index)
    value = (1 / constants.BETA).xreplace({constants.k: index})
    return given("the value of β", stated.SCHEDULE, 1 / beta(index), value, True)


def weight_start() -> Fact:
    return given("Λ_0 = 0", stated.SCHEDULE, Lambda(0), 0, True)


def weight_update() -> Fact:
    value = (1 - beta(k)) * Lambda(k)
    return given("the update of Λ", stated.SCHEDULE, Lambda(k - 1), value, True)


def weight_growth(index: Expr) -> tuple[Fact, Fact]:
    """Λ_k is Λ_1 Γ(k + γ)/(Γ(k) Γ(γ + 1)), and log Γ is convex."""
    require_nonnegative(index - 1)
    unit, weight = FIRST_WEIGHT / EULER, Lambda(index)
    low, high = unit * index**GAMMA, unit * (index + GAMMA - 1) ** GAMMA
    return (
        assume("k^γ ≤ Γ(k + γ)/Γ(k), for γ ≥ 1", low, weight, stated.SCHEDULE),
        assume("Γ(k + γ)/Γ(k) ≤ (k + γ − 1)^γ, for γ ≥ 1", weight, high, stated.SCHEDULE),
    )


def error_value() -> Fact:
    alpha = beta(k) * Lambda(k)
    value = squared(alpha * w(k) + z(k) - _ANCHOR_POINT) + 4 * alpha * epsilon(k)
    return given("the definition of Δ_k", stated.PAIRS, Delta(k) ** 2, value, True)


def travel_value() -> Fact:
    u = _ANCHOR_POINT - beta(k) * Lambda(k - 1) * w(k - 1)
    return given("the definition of ρ_k", stated.PAIRS, rho(k) ** 2, squared(z(k) - u), True)


def potential_value(index: Expr) -> Fact:
    require_nonnegative(index)
    pushed = Lambda(index) * w(index)
    value = (
        squared(pushed) / 2
        + Dot(pushed, z(index) - x(0))
        + Lambda(index) * (1 + 1 / beta(index)) * epsilon(index)
    )
    return given("the definition of U_k", stated.PAIRS, potential(index), value, True)


def nearly_normal(index: Expr, point: Expr) -> Fact:
    require_nonnegative(index)
    require_feasible(point)
    left = Dot(F(z(index)) - w(index), z(index) - point)
    return given("the definition of ε_k", stated.PAIRS, left, epsilon(index))


def slack_value() -> Fact:
    return given("the value of τ_k", stated.SLACKS, round_slack(k), ROUND_SLACK, True)


def passes() -> Fact:
    bound = sigma**2 * rho(k) ** 2 + beta(k) ** 2 * round_slack(k)
    return given("the test", stated.PASSES, Delta(k) ** 2, bound)


def beyond_the_start() -> tuple[Fact, Fact]:
    premise = stated.BEYOND_START
    return (
        given("the definition of m", premise, COST, named(constants.COST), True),
        given("the definition of T′", premise, BEYOND, T - named(constants.START), True),
    )


def finished_within() -> Fact:
    return given("the unfinished round", stated.FINISHED, T, total(cost(k), N + 1))
