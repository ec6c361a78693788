"""Between rounds: the potential falls, which bounds the residue and the rounds' travel."""

from sympy import Expr

from lemmas.claims.anchored_constants import sigma
from lemmas.proofs.anchored.notation import (
    ROOM,
    SLACK,
    Delta,
    Lambda,
    beta,
    epsilon,
    potential,
    rho,
    round_slack,
    travelled,
    w,
    z,
)
from lemmas.proofs.anchored.premises import (
    anchor_weight,
    error_value,
    nearly_normal,
    passes,
    potential_value,
    sigma_below_one,
    slack_value,
    travel_value,
    weight_start,
    weight_update,
)
from lemmas.proofs.kernel import Chain, proves
from lemmas.proofs.notation import D, F, x
from lemmas.proofs.premises import MONOTONE, diameter
from lemmas.proofs.rules import gram, raised, summed, telescope
from lemmas.proofs.terms import Dot, Norm, k, squared, total


@proves("One round of the anchored method")
def potential_falls(chain: Chain) -> None:
    """2U_k + (1 − σ²)ρ_k²/β_k² ≤ 2U_(k−1) + τ_k."""
    b, old, moved = beta(k), Lambda(k - 1), z(k) - z(k - 1)
    balance = (Delta(k) ** 2 - rho(k) ** 2) / (2 * b**2)
    unpaid = old * (1 + 1 / beta(k - 1)) * epsilon(k - 1)
    chain.start(potential(k) - potential(k - 1))
    chain.equals(
        "expand the squares",
        balance - old / b * (Dot(w(k) - w(k - 1), moved) + epsilon(k)) - unpaid,
        potential_value(k),
        potential_value(k - 1).times(-1),
        error_value().times(-1 / (2 * b**2)),
        travel_value().times(1 / (2 * b**2)),
        weight_update().times((Dot(w(k), moved) + epsilon(k)) / b),
    )
    chain.at_most(
        "F is monotone",
        balance + old / b * epsilon(k - 1) - unpaid,
        MONOTONE.between(z(k), z(k - 1)).times(old / b),
        nearly_normal(k, z(k - 1)).times(old / b),
        nearly_normal(k - 1, z(k)).times(old / b),
    )
    chain.at_most(
        "1/β rises by at most 1",
        balance,
        anchor_weight(k).times(old * epsilon(k - 1)),
        anchor_weight(k - 1).times(-old * epsilon(k - 1)),
    )
    chain.at_most(
        "the pair passes",
        (round_slack(k) - (1 - sigma**2) * rho(k) ** 2 / b**2) / 2,
        passes().times(1 / (2 * b**2)),
    )


@proves("The anchored descent")
def descent(chain: Chain, rounds: Expr) -> None:
    """‖Λw + z − x_0‖² + 2Λ(1 + 1/β)ε + (1 − σ²)Σρ²/β² ≤ ‖z − x_0‖² + Στ_k, at the last round."""
    weight, offset = Lambda(rounds), z(rounds) - x(0)
    spent = (1 - sigma**2) * travelled(rounds)
    per_weight = (
        Lambda(0) * squared(w(0)) / 2 + Dot(w(0), z(0) - x(0)) + (1 + 1 / beta(0)) * epsilon(0)
    )
    chain.start(
        squared(weight * w(rounds) + offset)
        + 2 * weight * (1 + 1 / beta(rounds)) * epsilon(rounds)
        + spent
    )
    chain.equals(
        "U starts at 0",
        squared(offset) + 2 * (potential(rounds) - potential(0)) + spent,
        potential_value(rounds).times(-2),
        potential_value(0).times(2),
        weight_start().times(2 * per_weight),
    )
    chain.at_most(
        "add up the rounds",
        squared(offset) + total(round_slack(k), rounds),
        telescope(potential(k), rounds).times(-2),
        summed(potential_falls().conclusion, rounds).times(2),
    )


@proves("The rounds share the slack")
def slack_sum(chain: Chain, rounds: Expr) -> None:
    """Στ_k ≤ τ."""
    chain.record("add up the rounds", summed(slack_value(), rounds))
    chain.at_most("the sum telescopes", SLACK, telescope(-1 / (k + 1), rounds).times(SLACK))


@proves("The residue and the travel together")
def master_bound(chain: Chain, rounds: Expr, point: Expr) -> None:
    """2Λ⟨F(z), z − x⟩ + (1 − σ²)Σρ²/β² ≤ D² + τ, for x in X."""
    weight, end, spent = Lambda(rounds), z(rounds), (1 - sigma**2) * travelled(rounds)
    chain.start(2 * weight * Dot(F(end), end - point) + spent)
    chain.at_most(
        "w stands for F(z)",
        2 * weight * (Dot(w(rounds), end - point) + epsilon(rounds)) + spent,
        nearly_normal(rounds, point).times(2 * weight),
    )
    chain.at_most(
        "descend",
        Norm(point - x(0)) ** 2 + total(round_slack(k), rounds),
        descent(rounds),
        gram(weight * w(rounds) + point - x(0)).times(1),
        gram(point - x(0)).times(-1),
    )
    chain.at_most(
        "the diameter, and Στ_k ≤ τ",
        D**2 + SLACK,
        raised(diameter(point, x(0)), 2),
        slack_sum(rounds),
    )


@proves("The residue after N rounds")
def residue(chain: Chain, rounds: Expr, point: Expr) -> None:
    """2Λ⟨F(z), z − x⟩ ≤ D² + τ, for x in X."""
    chain.derive(
        "drop the travel",
        2 * Lambda(rounds) * Dot(F(z(rounds)), z(rounds) - point),
        D**2 + SLACK,
        master_bound(rounds, point),
        sigma_below_one().times(-(1 + sigma) * travelled(rounds) / ROOM),
    )
