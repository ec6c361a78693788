"""Theorem 3.2 and Remark 3.9: a long run halves the distance. Algorithm 2's printed length."""

from lemmas.claims.constants import p
from lemmas.proofs.kernel import Chain, proves
from lemmas.proofs.notation import D, R, T, kappa, mu, pairing, solution, weight, x
from lemmas.proofs.premises import (
    STRONGLY_MONOTONE,
    AnyRun,
    Growth,
    LegalRun,
    diameter,
    long_enough,
)
from lemmas.proofs.rules import raised, summed
from lemmas.proofs.sums import points_outward, regret
from lemmas.proofs.terms import Norm, k
from lemmas.proofs.weights import gap_bound, inverse_weight, mean_regret

_DECAY = T ** (-(p + 1) / 2)


@proves("The distance after one run{run.suffix}")
def distance_bound(chain: Chain, run: AnyRun, growth: Growth) -> None:
    """μ‖x̃ − x*‖^e is within the gap's bound, with ‖x_0 − x*‖ for D and e the growth's exponent.

    Needs a growth condition with μ > 0. The common part of Theorems 3.2 and 3.5.
    """
    scale, claimed, bound = 1 / (mu * run.weight_sum), run.claimed, gap_bound(run, R) / mu
    chain.record("the distance is convex", run.jensen(growth.exponent))
    chain.at_most(
        "F grows away from x*",
        scale * pairing(solution, run.steps),
        summed(points_outward(growth).conclusion, run.steps, weight(k)).times(scale),
    )
    if isinstance(run, LegalRun) and not run.is_general:
        regretted = claimed.regret * R**2
        chain.at_most("bound the regret", scale * regretted, regret(run, solution).times(scale))
        chain.at_most(
            "the weights are large", bound, inverse_weight(run, growth).times(regretted / mu)
        )
    else:
        chain.at_most("bound the regret", bound, mean_regret(run, solution).times(1 / mu))


@proves("{growth.remark}Theorem 3.2{run.suffix}")
def contraction(chain: Chain, run: AnyRun, growth: Growth) -> None:
    """One restart halves ‖x − x*‖^(p+1), up to the term of a Jacobian error.

    Needs growth of order p + 1, and the T_inner of the proof. Theorem 3.2 and Remark 3.9.
    """
    claimed = run.claimed
    halved = claimed.contraction * R ** (p + 1)
    chain.start(Norm(run.average - solution) ** (p + 1))
    chain.at_most("one run", gap_bound(run, R) / mu, distance_bound(run, growth))
    chain.at_most(
        "the run is long enough",
        halved + claimed.error_gap * R**2 / (mu * T),
        raised(long_enough(claimed.restart * kappa), (p + 1) / 2).times(halved * _DECAY),
    )


@proves("Algorithm 2's T_inner under strong monotonicity{run.suffix}")
def printed_length(chain: Chain, run: AnyRun) -> None:
    """With D^(p−1) inside T_inner, one restart halves ‖x − x*‖², and so ‖x − x*‖^(p+1) too.

    Needs a strongly monotone F, not the uniformly monotone one of Theorem 3.2. Algorithm 2.
    """
    shrink, distance = run.claimed.contraction, Norm(run.average - solution)
    factor = run.claimed.gap * kappa * _DECAY * R**2
    below_one = chain.derive("the factor is at most 1", shrink, 1)
    chain.start(distance**2)
    chain.at_most(
        "one run, with x* within D",
        factor * D ** (p - 1),
        distance_bound(run, STRONGLY_MONOTONE),
        raised(diameter(solution, x(0)), p - 1).times(factor),
    )
    printed = long_enough(run.claimed.restart * kappa * D ** (p - 1))
    halved = chain.at_most(
        "the run is long enough",
        shrink * R**2,
        raised(printed, (p + 1) / 2).times(shrink * R**2 * _DECAY),
    )
    chain.derive(
        "pass to the power p + 1",
        distance ** (p + 1),
        shrink * R ** (p + 1),
        raised(halved, (p + 1) / 2),
        raised(below_one, (p - 1) / 2).times(shrink * R ** (p + 1)),
    )
