"""N rounds cost O(N) subproblems, so the residue falls like T^(−(3p−1)/2)."""

from sympy import Expr, Rational, factorial

from lemmas.claims import anchored_constants as constants
from lemmas.claims.anchored_constants import GAMMA, NEARNESS, sigma
from lemmas.claims.constants import c, p
from lemmas.proofs.anchored.descent import master_bound, residue, slack_sum
from lemmas.proofs.anchored.notation import (
    BEYOND,
    COST,
    EULER,
    FIRST_WEIGHT,
    ROOM,
    B,
    Delta,
    H,
    Lambda,
    N,
    beta,
    cost,
    d,
    named,
    rho,
    round_slack,
    travelled,
    z,
)
from lemmas.proofs.anchored.one_round import failed_steps, near_the_solution
from lemmas.proofs.anchored.premises import (
    anchor_weight,
    beyond_the_start,
    finished_within,
    passes,
    sigma_below_one,
    travel,
    weight_growth,
)
from lemmas.proofs.anchored.round_premises import LAST
from lemmas.proofs.anchored.round_rules import every_round
from lemmas.proofs.classical import bernoulli, holder
from lemmas.proofs.kernel import Chain, proves
from lemmas.proofs.notation import D, F, L, anywhere
from lemmas.proofs.rules import divided, raised, square, summed, telescope
from lemmas.proofs.terms import Dot, k, total

_REACH = d(k) ** 2 / beta(k) ** 2
_PULL = (Lambda(k) * beta(k) ** p) ** 2
_PULL_UNIT = (FIRST_WEIGHT / EULER * GAMMA**p) ** 2


@proves("The rounds start near their solutions")
def reach_sum(chain: Chain, rounds: Expr) -> None:
    """Σd_k²/β_k² ≤ H D²."""
    near = every_round(near_the_solution(LAST).conclusion)
    each = chain.derive(
        "the pair passes",
        _REACH,
        (1 + sigma) ** 2 * rho(k) ** 2 / beta(k) ** 2 + round_slack(k) / NEARNESS,
        raised(near, 2).times(beta(k) ** -2),
        square(sigma * rho(k) - Delta(k)).times(1 / (sigma * beta(k) ** 2)),
        passes().times(1 / (NEARNESS * beta(k) ** 2)),
    )
    chain.record("add up the rounds", summed(each, rounds))
    chain.at_most(
        "take x = z in the descent",
        H * D**2,
        master_bound(rounds, z(rounds)).times((1 + sigma) * ROOM),
        sigma_below_one().times(-((1 + sigma) ** 2) * travelled(rounds)),
        slack_sum(rounds).times(1 / NEARNESS),
        travel().times(-(D**2)),
    )


@proves("The schedule grows slowly enough")
def pull_sum(chain: Chain, rounds: Expr) -> None:
    """Σ(Λ_kβ_k^p)² grows like N^p. This is where γ = (3p − 1)/2 is used."""
    shifted = k + GAMMA - 1
    chain.start(_PULL)
    chain.at_most(
        "Λ and β in terms of k",
        _PULL_UNIT * shifted ** (p - 1),
        raised(weight_growth(k)[1], 2).times(beta(k) ** (2 * p)),
        raised(anchor_weight(k), 2 * p).times(
            -_PULL_UNIT * shifted ** (p - 1) * beta(k) ** (2 * p)
        ),
    )
    each = chain.at_most(
        "a power is convex",
        _PULL_UNIT * ((shifted + 1) ** p - shifted**p) / p,
        bernoulli((shifted + 1) / shifted, p).times(_PULL_UNIT * shifted**p / p),
    )
    chain.record("add up the rounds", summed(each, rounds))
    chain.at_most(
        "the sum telescopes",
        _PULL_UNIT * (rounds + GAMMA) ** p / p,
        telescope((k + GAMMA) ** p, rounds).times(_PULL_UNIT / p),
    )


@proves("The anchored count")
def count(chain: Chain, rounds: Expr) -> None:
    """Σn_k ≤ ROUND_COST·N + HARD_COST·(N + γ)."""
    share, factor = 1 / p, (B * L / factorial(p)) ** (2 / p) / (2 * c)
    fixed, pulls = constants.ROUND_COST * rounds, total(_PULL, rounds) ** share
    reaches = (H * D**2) ** (1 - share)
    chain.start(total(cost(k), rounds))
    chain.at_most(
        "add up the failed steps",
        fixed + factor * total(_PULL**share * _REACH ** (1 - share), rounds),
        summed(every_round(failed_steps().conclusion), rounds),
    )
    chain.at_most(
        "separate the two sums",
        fixed + factor * pulls * total(_REACH, rounds) ** (1 - share),
        holder(_PULL, _REACH, share, rounds).times(factor),
    )
    chain.at_most(
        "bound both",
        fixed + named(constants.HARD_COST) * (rounds + GAMMA),
        raised(reach_sum(rounds).conclusion, 1 - share).times(factor * pulls),
        raised(pull_sum(rounds).conclusion, share).times(factor * reaches),
    )


@proves("The anchored residue, in rounds")
def round_rate(chain: Chain) -> None:
    """⟨F(z_N), z_N − x⟩ ≤ ROUND_RATE·L D^(p+1) N^(−γ), for x in X."""
    floor, _ = weight_growth(N)
    bound = named(constants.ROUND_RATE) * L * D ** (p + 1) * N**-GAMMA
    pairing = Dot(F(z(N)), z(N) - anywhere)
    weighted = chain.derive(
        "Λ grows like N^γ",
        Lambda(N) * pairing,
        Lambda(N) * bound,
        residue(N, anywhere).times(Rational(1, 2)),
        floor.times(bound),
    )
    chain.record("divide by Λ", divided(weighted, floor, pairing, bound))


@proves("The anchored residue, in subproblems")
def rate(chain: Chain) -> None:
    """⟨F(z_N), z_N − x⟩·(T − START)^γ ≤ ROUND_RATE·COST^γ·L D^(p+1), for x in X."""
    size = named(constants.ROUND_RATE) * L * D ** (p + 1)
    cost_value, beyond = beyond_the_start()
    enough = chain.derive(
        "many rounds are finished",
        BEYOND,
        COST * N,
        beyond,
        finished_within(),
        count(N + 1),
        cost_value.times(-N),
    )
    chain.derive(
        "replace N",
        Dot(F(z(N)), z(N) - anywhere) * BEYOND**GAMMA,
        size * COST**GAMMA,
        round_rate().times(BEYOND**GAMMA),
        raised(enough, GAMMA).times(size * N**-GAMMA),
    )
