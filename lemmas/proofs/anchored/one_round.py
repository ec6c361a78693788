"""Within a round: a step that fails the test is long, and Lemma 4.2 allows few long steps."""

from sympy import Rational, factorial

from lemmas.claims.anchored_constants import NEARNESS, sigma
from lemmas.claims.constants import M, c, delta, p
from lemmas.proofs.anchored.goals import alpha
from lemmas.proofs.anchored.notation import B
from lemmas.proofs.anchored.premises import threshold
from lemmas.proofs.anchored.round_premises import (
    OWN,
    PULLED,
    Pair,
    fails,
    hardness,
    own_epsilon,
    psi,
    reach,
    reach_value,
    starts_nearer,
    u,
)
from lemmas.proofs.classical import bernoulli, cauchy_schwarz, triangle
from lemmas.proofs.kernel import Chain, proves
from lemmas.proofs.notation import F, L, T, Taylor, r, solution, v, x
from lemmas.proofs.premises import ANY, solves
from lemmas.proofs.rules import gram, raised, square, summed
from lemmas.proofs.sums import step_sum
from lemmas.proofs.terms import Norm, k, total

HALF = Rational(1, 2)

# The size of a step's error.
_Q = alpha * L * r(k) ** p / factorial(p)


@proves("A pair is near the round's solution")
def near_the_solution(chain: Chain, pair: Pair) -> None:
    """d ≤ ρ + Δ, since any pair's z is within Δ of G's solution."""
    miss = pair.z - solution
    close = chain.derive(
        "G is strongly monotone",
        Norm(miss) ** 2,
        pair.error**2,
        PULLED.between(pair.z, solution).times(2 * alpha),
        solves(pair.z).times(2 * alpha),
        pair.nearly_normal(solution).times(2 * alpha),
        pair.error_value().times(-1),
        gram(miss).times(-1),
        gram(miss - pair.e).times(1),
    )
    chain.derive(
        "go by way of z",
        reach,
        Norm(pair.z - u) + pair.error,
        reach_value().times(-1),
        triangle(solution - pair.z, pair.z - u),
        raised(close, HALF),
    )


@proves("The error of a step's pair")
def own_error(chain: Chain) -> None:
    """Δ² ≤ (Mp + 1)²q² + 4δqr, for a step's own pair."""
    remainder, h = F(x(k)) - Taylor(v(k), x(k)), x(k) - v(k)
    stiffness = M * ANY.lipschitz(k) * r(k) ** (p - 1) / factorial(p - 1)
    per_L = r(k) ** p / factorial(p)
    far, attained = own_epsilon()
    size = chain.derive(
        "the remainder and the regularisation",
        Norm(remainder) + stiffness * r(k),
        (M * p + 1) * L * per_L,
        ANY.remainder(k),
        ANY.lipschitz_cap(k).times((M * p + 1) * per_L),
    )
    chain.start(OWN.error**2)
    chain.at_most(
        "split e",
        alpha**2 * size.left**2 + 4 * alpha * OWN.epsilon,
        OWN.error_value(),
        gram(remainder).times(-(alpha**2)),
        gram(h).times(-(alpha**2) * stiffness**2),
        cauchy_schwarz(remainder, h, -1).times(2 * alpha**2 * stiffness),
    )
    chain.at_most(
        "the step is legal",
        ((M * p + 1) * _Q) ** 2 + 4 * delta * _Q * r(k),
        raised(size, 2).times(alpha**2),
        attained.times(4 * alpha),
        ANY.subproblem(k, far).times(4 * alpha),
        ANY.lipschitz_cap(k).times(4 * alpha * delta * per_L * r(k)),
    )


@proves("A step that fails is long")
def failed_step_is_long(chain: Chain) -> None:
    """d² ≤ (1 + ψ)r²."""
    # B is defined so that these two add up to 1.
    first, second = (M * p + 1) / (NEARNESS * B), 4 * delta / (NEARNESS**2 * B)
    ratio, pushed, unit = (1 + psi) * r(k) ** 2 / reach**2, B * _Q / reach, r(k) / reach
    share = first + second / 2 + second / (2 * p)
    large = chain.derive(
        "its error is large",
        NEARNESS * reach,
        OWN.error,
        near_the_solution(OWN).times(NEARNESS),
        fails().times(1 / (1 + sigma)),
    )
    grown = raised(chain.derive("ψ ≤ 1 + ψ", psi, 1 + psi), p)
    chain.start(1)
    chain.at_most(
        "compare with the bound on the error",
        first**2 * pushed**2 + second * pushed * unit,
        raised(large, 2).times((NEARNESS * reach) ** -2),
        own_error().times((NEARNESS * reach) ** -2),
    )
    chain.at_most(
        "separate the product",
        (first + second / 2) * pushed**2 + second / 2 * ratio,
        square(pushed - unit).times(second / 2),
        threshold().times(-first * pushed**2 / B),
    )
    mixed = chain.at_most(
        "both are below the same power",
        share * ratio**p + second / 2 * (p - 1) / p,
        raised(hardness(), p).times(-(first + second / 2) * unit ** (2 * p)),
        grown.times((first + second / 2) * unit ** (2 * p)),
        bernoulli(ratio, p).times(second / (2 * p)),
    )
    powered = chain.derive(
        "collect", 1, ratio**p, mixed.times(1 / share), threshold().times(-1 / (B * share))
    )
    chain.derive(
        "take the root", reach**2, (1 + psi) * r(k) ** 2, raised(powered, 1 / p).times(reach**2)
    )


@proves("Few steps of a round fail")
def failed_steps(chain: Chain) -> None:
    """T ≤ (1 + (Bθ)^(2/p))/(2c), for the T steps of a round that fail."""
    scale = (1 + psi) / reach**2
    chain.start(T)
    chain.at_most(
        "each is long",
        scale * total(r(k) ** 2, T),
        summed(failed_step_is_long().conclusion, T).times(reach**-2),
    )
    chain.at_most(
        "Lemma 4.2 for G",
        (1 + psi) / (2 * c),
        step_sum(ANY, PULLED).times(scale),
        raised(starts_nearer(), 2).times(scale / (2 * c)),
    )
    chain.equals("write out ψ", (1 + hardness().right) / (2 * c), hardness().times(1 / (2 * c)))
