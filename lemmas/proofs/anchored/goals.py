"""What a proof of each claim of `lemmas.claims.anchored` must end in, and its premises.

Each holds for every p ≥ 2, every dimension, every number N of rounds and every point x of X.
The premises speak of rounds without end. A run that stops is continued in thought: each further
round ends at once on the exact solution for its G, a pair with Δ = 0.
"""

from collections.abc import Callable
from typing import Any

import sympy
from sympy import Expr

from lemmas.claims import anchored_constants as constants
from lemmas.claims.anchored import CLAIMS
from lemmas.claims.anchored_constants import sigma
from lemmas.claims.constants import M, a_low, delta, p
from lemmas.proofs import goals as upper
from lemmas.proofs.anchored.notation import (
    BEYOND,
    COST,
    FIRST_WEIGHT,
    ROUND_SLACK,
    Lambda,
    N,
    beta,
    cost,
    epsilon,
    named,
    rho,
    round_slack,
    w,
    z,
)
from lemmas.proofs.goal import HIGH_ORDER, Condition, Goal
from lemmas.proofs.notation import D, L, T, a_high, step_lipschitz, x
from lemmas.proofs.reading import Symbols, sides
from lemmas.proofs.terms import k, total

# Between rounds.

SCHEDULE = Condition(
    "p ≥ 2, γ = (3p − 1)/2, β_k = γ/(k + γ − 1), Λ_0 = 0, Λ_1 = {} and Λ_(k−1) = (1 − β_k)Λ_k",
    FIRST_WEIGHT,
)
PAIRS = Condition(
    "z_0 = x_0, and ε_k is the largest ⟨F(z_k) − w_k, z_k − x⟩ over x in X. Round k has "
    "α = β_kΛ_k, y = (1 − β_k)z_(k−1) + β_k x_0, u = y − β_kΛ_(k−1)w_(k−1), ρ_k = ‖z_k − u‖ and "
    "Δ_k² = ‖αw_k + z_k − y‖² + 4αε_k. U_k abbreviates the potential"
)
PASSES = Condition("each round ends on a pair that passes: Δ_k² ≤ σ²ρ_k² + β_k²τ_k")
SLACKS = Condition("τ_k = {}", ROUND_SLACK)
SIGMA = Condition("0 < σ < 1, and σ′ = 1/(1 − σ)")
ROUNDS = Condition(
    "round k takes n_k − 1 steps that fail, and then ends. They are legal steps of Algorithm 1, "
    "with parameters M and δ that gain c > 0, on G = F + (· − y)/α from the projection of u. "
    "Each has its own L_j ≤ L, and a Taylor remainder within L_j r^p/p!. "
    "d_k is the distance from u to G's solution"
)
THRESHOLD = Condition("B = {}", constants.THRESHOLD)
TRAVEL = Condition("H = {}", constants.TRAVEL)
FINISHED = Condition("T subproblems finish N rounds, so round N + 1 has not ended")
BEYOND_START = Condition(
    "m = {}, and T′ = T − ({}) is positive", named(constants.COST), named(constants.START)
)

# What ROUNDS says of one round, in the symbols of Algorithm 1. There F is G, x_0 is the projection
# of u, x* is G's solution, and k ≤ T counts the steps that fail.

alpha = sympy.Symbol("α", positive=True)
REACH = Condition("x_0 is the projection of u, d = ‖x* − u‖, and ψ = (BαL d^(p−1)/p!)^(2/p)")
LAST_PAIR = Condition("ε is the largest ⟨F(ẑ) − e/α, ẑ − x⟩ over x in X, and Δ² = ‖e‖² + 4αε")
OWN_PAIRS = Condition(
    "for k ≤ T, ε_k is the subproblem's residue, attained at x̂_k, and "
    "Δ_k² = α²‖F(x_k) − F_v(x_k)‖² + 4αε_k"
)
FAILS = Condition("for k ≤ T, step k fails: Δ_k > σ‖x_k − u‖")
WITHOUT_STEPS = REACH, LAST_PAIR, upper.monotone(1 / alpha, 2), upper.SOLUTION
WITHIN_A_ROUND = (
    *WITHOUT_STEPS,
    *(OWN_PAIRS, FAILS, upper.START, upper.EITHER_UPDATE),
    upper.remainders(T),
    upper.subproblems(M, delta, step_lipschitz(k), T),
    upper.window(a_low, a_high, step_lipschitz(k), T),
    *(upper.gains_c(a_low), upper.gains_c(a_high)),
)

_DESCENT = upper.MONOTONE, SCHEDULE, PAIRS, PASSES
_RESIDUE = *_DESCENT, SLACKS, SIGMA, upper.DIAMETER
_COUNT = *_RESIDUE, HIGH_ORDER, ROUNDS, THRESHOLD, TRAVEL
_RATE = *_COUNT, FINISHED, BEYOND_START

_SYMBOLS: Symbols = {
    **{"p": p, "L": L, "D": D, "sigma": sigma, "x0": x(0), "z": z, "w": w, "Lam": Lambda},
    # SCHEDULE, PAIRS and SLACKS define these.
    **{"beta": beta, "eps": epsilon, "travel": lambda j: rho(j) ** 2, "slack": round_slack},
    **{
        f"K_{name}": named(getattr(constants, name.upper())) for name in ("round_cost", "hard_cost")
    },
    "K_round_rate": named(constants.ROUND_RATE),
    "K_rate": named(constants.RATE.xreplace({constants.COST: COST})),
}


def goals() -> dict[str, tuple[Goal, ...]]:
    # The count is at the end of round N. The rate is after T subproblems, which finish N rounds.
    spent = total(cost(k), N)
    begun = {"N": _at(spent, N)}
    output = {"z": _at(T, z(N)), "max(k - K_start, 0)": BEYOND}

    def goal(title: str, claim: str, premises: Any, step: Expr, more: Symbols) -> Any:
        left, right = sides(CLAIMS[claim], {**_SYMBOLS, **more}, step, gram=True)
        return claim, (Goal(title, left, right, premises),)

    return dict(
        [
            goal("The anchored descent", "anchored-descent", _DESCENT, N, {}),
            goal("The anchored count", "anchored-count", _COUNT, spent, begun),
            goal("The anchored residue, in rounds", "anchored-round-rate", _RESIDUE, N, {}),
            goal("The anchored residue, in subproblems", "anchored-rate", _RATE, T, output),
        ]
    )


def _at(step: Expr, value: Expr) -> Callable[[Expr], Expr]:
    """What has a symbol at one step alone."""
    return lambda index: value if index == step else sympy.Symbol("unknown")
