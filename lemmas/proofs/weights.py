"""Lemma 4.3, the sum of the weights, and the regret for each unit of weight."""

from sympy import Expr, factorial

from lemmas.claims.constants import p
from lemmas.proofs.classical import holder, peak, young
from lemmas.proofs.contracts import step_condition
from lemmas.proofs.kernel import Chain, Fact, proves
from lemmas.proofs.notation import L, R, pairing, r, rho, squared_steps, stiffness, weight, x
from lemmas.proofs.premises import MINTY, AnyRun, Growth, near
from lemmas.proofs.rules import divided, raised, summed
from lemmas.proofs.sums import master_bound, step_sum
from lemmas.proofs.terms import Norm, k

# A step's stiffness grows like this power of r².
_POWER = (p - 1) / 2


@proves("Lemma 4.3{run.suffix}")
def lambda_sum(chain: Chain, run: AnyRun, growth: Growth) -> None:
    """lambda_sum·T^((p+1)/2) ≤ L‖x* − x_0‖^(p−1)·Σλ.

    Needs the Minty condition. Lemma 4.3. Hölder's inequality is applied to λ and r², so nothing
    is divided by p − 1 or by ‖x* − x_0‖, and p = 1 and x_0 = x* are covered as they stand.
    """
    share, claimed, unit = 2 / (p + 1), run.claimed, factorial(p) / L
    each = chain.derive(
        "a floor for each weight",
        run.least_step * unit,
        weight(k) * r(k) ** (p - 1),
        step_condition(run).times(unit),
    )
    chain.record("add up the floors", summed(raised(each, share), run.steps))
    chain.at_most(
        "separate the two sums",
        run.weight_sum**share * squared_steps(run.steps) ** (1 - share),
        holder(weight(k), r(k) ** 2, share, run.steps),
    )
    rooted = chain.at_most(
        "the steps are short",
        run.weight_sum**share * (claimed.step_sum * R**2) ** (1 - share),
        raised(step_sum(run, growth).conclusion, 1 - share).times(run.weight_sum**share),
    )
    chain.derive(
        "undo the root",
        claimed.lambda_sum * run.steps ** ((p + 1) / 2),
        L * R ** (p - 1) * run.weight_sum,
        raised(rooted, 1 / share).times(L * claimed.step_sum ** ((1 - p) / 2)),
    )


@proves("Lemma 4.3, inverted{run.suffix}")
def inverse_weight(chain: Chain, run: AnyRun, growth: Growth) -> None:
    """Lemma 4.3 as an upper bound on 1/Σλ, which is how the paper's theorems use it."""
    scale = 1 / (run.claimed.lambda_sum * run.steps ** ((p + 1) / 2))
    chain.derive(
        "divide",
        1 / run.weight_sum,
        scale * L * R ** (p - 1),
        lambda_sum(run, growth).times(scale / run.weight_sum),
    )


def _weights_cover(chain: Chain, run: AnyRun, left_over: Expr, bound: Expr, peaked: Fact) -> Fact:
    """Σ left_over ≤ bound·Σλ, where `peaked` bounds left_over·(c r²)^((p−1)/2) for every r.

    A short step has a large weight, and a long one leaves little over.
    """
    floor, sigma = step_condition(run), stiffness(k, run.jacobian_error)
    stiff = chain.derive(
        "the worst length of a step",
        left_over * sigma,
        run.least_step * bound,
        peaked.times(L / (factorial(p) * run.claimed.descent**_POWER)),
    )
    scaled = chain.derive(
        "the weight is large",
        floor.right * left_over,
        floor.right * weight(k) * bound,
        stiff.times(weight(k)),
        floor.times(weight(k) * bound),
    )
    each = divided(scaled, floor, left_over, weight(k) * bound)
    return chain.record("add up the steps", summed(each, run.steps))


def gap_bound(run: AnyRun, reach: Expr) -> Expr:
    rate = run.claimed.gap * L * reach ** (p + 1) * run.steps ** (-(p + 1) / 2)
    return rate + run.claimed.error_gap * reach**2 / run.steps


@proves("The regret for each unit of weight{run.suffix}")
def mean_regret(chain: Chain, run: AnyRun, point: Expr) -> None:
    """Σλ⟨F(x_k), x_k − x⟩/Σλ ≤ gap·L‖x − x_0‖^(p+1) T^(−(p+1)/2) + error_gap·‖x − x_0‖²/T.

    Needs no solution. Not in the paper, which drops c·Σr² from Lemma 4.2 and so loses `PEAK`.
    """
    reach, spent = Norm(point - x(0)), run.claimed.descent * r(k) ** 2
    budget, bound, scale = reach**2 / (2 * run.steps), gap_bound(run, reach), 1 / run.weight_sum
    covered = _weights_cover(chain, run, budget - spent, bound, peak(spent, budget, _POWER))
    chain.derive(
        "keep c·Σr² in Lemma 4.2",
        scale * pairing(point, run.steps),
        bound,
        master_bound(run, point).times(scale),
        covered.times(scale),
    )


@proves("Lemma 4.3, with a Jacobian error")
def inverse_weight_with_error(chain: Chain, run: AnyRun) -> None:
    """1/Σλ ≤ Lρ^(p−1)/(lambda_sum·T^((p+1)/2)) + error_lambda/T, for any ρ > 0 with ‖x* − x_0‖ ≤ ρ.

    Needs the Minty condition. Lemma 4.3, with a Jacobian error.
    """
    claimed, steps = run.claimed, run.steps
    spent, budget = claimed.descent * r(k) ** 2, rho**2 / (2 * steps)
    inverse = L * rho ** (p - 1) / (claimed.lambda_sum * steps ** ((p + 1) / 2))
    inverse += claimed.error_lambda / steps
    left_over, scale = (_POWER + 1) * budget - _POWER * spent, 2 / (rho**2 * run.weight_sum)
    peaked = young(spent, budget, _POWER)
    covered = _weights_cover(chain, run, left_over, inverse * rho**2 / 2, peaked)
    chain.derive(
        "the steps are short",
        1 / run.weight_sum,
        inverse,
        covered.times(scale),
        step_sum(run, MINTY).times(_POWER * claimed.descent * scale),
        raised(near(), 2).times(_POWER * scale / 2),
    )
