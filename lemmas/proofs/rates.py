"""Theorems 3.1 and 3.7: the rates of the gap and of the residue."""

from sympy import Expr, factorial, sqrt

from lemmas.claims.constants import p
from lemmas.proofs.classical import cauchy_schwarz
from lemmas.proofs.contracts import step_condition
from lemmas.proofs.kernel import Chain, proves
from lemmas.proofs.notation import (
    D,
    F,
    L,
    R,
    T,
    anywhere,
    best,
    pairing,
    r,
    solution,
    squared_steps,
    stiffness,
    v,
    weight,
    x,
)
from lemmas.proofs.one_step import HALF, model_bound
from lemmas.proofs.premises import (
    MINTY,
    MONOTONE,
    AnyRun,
    LegalRun,
    at_shortest,
    covered,
    diameter,
    no_loss,
    shortest_step,
)
from lemmas.proofs.rules import below_absolute, gram, instance, product, raised, summed
from lemmas.proofs.sums import regret, step_sum
from lemmas.proofs.terms import Dot, Norm, any_positive, k, total
from lemmas.proofs.weights import gap_bound, inverse_weight, mean_regret

_RESIDUE = Dot(F(x(best)), x(best) - anywhere)


def _gap_to_regret(chain: Chain, run: AnyRun) -> None:
    field, scale = F(anywhere), 1 / run.weight_sum
    chain.start(Dot(field, run.average - anywhere))
    chain.equals(
        "write out the average",
        scale * total(weight(k) * Dot(field, x(k) - anywhere), run.steps),
        run.averaging(field),
    )
    chain.at_most(
        "F is monotone",
        scale * pairing(anywhere, run.steps),
        summed(MONOTONE.between(x(k), anywhere), run.steps, weight(k)).times(scale),
    )


@proves("Theorem 3.1")
def printed_gap_rate(chain: Chain, run: AnyRun) -> None:
    """⟨F(x), x̃ − x⟩ ≤ gap·L D^(p+1) T^(−(p+1)/2) for every x in X, which bounds the gap.

    Needs a monotone F. Theorem 3.1, as printed.
    """
    claimed, scale = run.claimed, 1 / run.weight_sum
    factor = claimed.regret / claimed.lambda_sum * L * D**2 * run.steps ** (-(p + 1) / 2)
    _gap_to_regret(chain, run)
    chain.at_most(
        "bound the regret",
        scale * claimed.regret * D**2,
        regret(run, anywhere).times(scale),
        raised(diameter(anywhere, x(0)), 2).times(scale * claimed.regret),
    )
    chain.at_most(
        "the weights are large",
        factor * R ** (p - 1),
        inverse_weight(run, MONOTONE).times(claimed.regret * D**2),
    )
    chain.at_most(
        "x* is within D", gap_bound(run, D), raised(diameter(solution, x(0)), p - 1).times(factor)
    )


@proves("Theorem 3.1{run.suffix}")
def gap_rate(chain: Chain, run: AnyRun) -> None:
    """The same with the sharper constant, and ‖x − x_0‖ for D. X may be unbounded."""
    _gap_to_regret(chain, run)
    bound = gap_bound(run, Norm(anywhere - x(0)))
    chain.at_most("bound the regret", bound, mean_regret(run, anywhere))


@proves("The shortest step{run.suffix}")
def shortest_length(chain: Chain, run: AnyRun) -> None:
    """r_j ≤ D·√(step_sum/T). Needs the Minty condition. Proof of Theorem 3.7."""
    share = run.claimed.step_sum / T
    chain.start(r(best) ** 2)
    chain.at_most(
        "the least is below the mean",
        squared_steps(T) / T,
        summed(raised(shortest_step(), 2), T).times(1 / T),
    )
    short = chain.at_most(
        "the steps are short",
        share * D**2,
        step_sum(run, MINTY).times(1 / T),
        raised(diameter(solution, x(0)), 2).times(share),
    )
    chain.record("take the root", raised(short, HALF))


def _end_at_the_shortest(chain: Chain, run: LegalRun, factor: Expr) -> None:
    """From residue ≤ factor·D·L_k r_k^p/p! at every step."""
    scale = factor * D / factorial(p)
    each = chain.at_most(
        "L_k is at most L", scale * L * r(k) ** p, run.lipschitz_cap(k).times(scale * r(k) ** p)
    )
    chain.record("at the shortest step", at_shortest(each))
    chain.at_most(
        "it is short",
        run.claimed.residue * L * D ** (p + 1) * T ** (-p / 2),
        raised(shortest_length(run).conclusion, p).times(scale * L),
    )


@proves("Theorem 3.7")
def printed_residue_rate(chain: Chain, run: LegalRun) -> None:
    """⟨F(x_j), x_j − x⟩ ≤ residue·L D^(p+1) T^(−p/2) for every x in X, at the shortest step j.

    Needs the Minty condition. Theorem 3.7, as printed.
    """
    offset, pull = x(k) - anywhere, run.regularization * p
    unit, factor = run.lipschitz(k) * r(k) ** (p - 1) / factorial(p), pull + 1 + run.inexactness
    chain.start(Dot(F(x(k)), offset))
    chain.at_most(
        "compare with the model",
        unit * r(k) * ((pull + 1) * Norm(offset) + run.inexactness * r(k)),
        model_bound(run, anywhere),
        cauchy_schwarz(x(k) - v(k), offset, -1).times(pull * unit),
    )
    chain.at_most(
        "both distances are within D",
        factor * D * unit * r(k),
        diameter(x(k), anywhere).times((pull + 1) * unit * r(k)),
        diameter(x(k), v(k)).times(run.inexactness * unit * r(k)),
    )
    _end_at_the_shortest(chain, run, factor)


@proves("Theorem 3.7{run.suffix}")
def residue_rate(chain: Chain, run: LegalRun) -> None:
    """The same without δ in the constant. Measured from v_k, the regulariser pays for δ."""
    step, low, pull = x(k) - v(k), run.least_step, run.regularization * p
    unit, tilt = run.lipschitz(k) * r(k) ** (p - 1) / factorial(p), 1 - pull * low
    small_delta = chain.derive(
        "c > 0 bounds δ",
        run.inexactness,
        pull,
        covered(low).times(1 / low),
        product(below_absolute(tilt), below_absolute(-tilt)).times(1 / (2 * low)),
    )
    chain.start(Dot(F(x(k)), x(k) - anywhere))
    chain.at_most(
        "compare with the model",
        unit * r(k) * (Norm(x(k) - anywhere) + pull * Norm(anywhere - v(k))),
        model_bound(run, anywhere),
        cauchy_schwarz(step, anywhere - v(k)).times(pull * unit),
        gram(step).times(pull * unit),
        small_delta.times(unit * r(k) ** 2),
    )
    chain.at_most(
        "both distances are within D",
        (pull + 1) * D * unit * r(k),
        diameter(x(k), anywhere).times(unit * r(k)),
        diameter(anywhere, v(k)).times(pull * unit * r(k)),
    )
    _end_at_the_shortest(chain, run, pull + 1)


@proves("The residue of a step that loses nothing")
def weighted_residue(chain: Chain) -> None:
    """λ_j⟨F(x_j), x_j − x⟩ ≤ D(r_j + t)²/(2t) for every t > 0, if step j loses nothing.

    The step is compared with the point that lies t/(t + D) of the way from x_j to x.
    """
    t, step, across = any_positive, x(best) - v(best), anywhere - v(best)
    unit = 1 / (2 * t * (t + D))
    chain.start(weight(best) * _RESIDUE)
    chain.at_most(
        "compare with a point between",
        unit * (D**2 * r(best) ** 2 + 2 * D * t * Dot(step, across) + t**2 * Norm(across) ** 2),
        no_loss((D * x(best) + t * anywhere) / (t + D)).times((t + D) / t),
        gram(step).times(-unit * D**2),
        gram(across).times(-unit * t**2),
    )
    within = diameter(anywhere, v(best))
    chain.at_most(
        "x is within D of v_j",
        D * (r(best) + t) ** 2 / (2 * t),
        cauchy_schwarz(step, across).times(2 * D * t * unit),
        within.times(unit * t * (2 * D * r(best) + t * (D + Norm(across)))),
    )


@proves("Theorem 3.7{run.suffix}")
def contract_residue_rate(chain: Chain, run: AnyRun) -> None:
    """Theorem 3.7 from a contract, if the shortest step loses nothing against any point of X."""
    claimed, short = run.claimed, shortest_length(run).conclusion
    length, inverse = D * sqrt(claimed.step_sum / T), 1 / weight(best)
    scale = 2 * D * length / run.least_step
    chain.start(_RESIDUE)
    chain.at_most(
        "take for t the bound on r_j",
        2 * D * length * inverse,
        instance(weighted_residue().conclusion, any_positive, length).times(inverse),
        short.times(inverse * D * (r(best) + 3 * length) / (2 * length)),
    )
    chain.at_most(
        "the weight is large",
        scale * stiffness(best, run.jacobian_error),
        at_shortest(step_condition(run)).times(scale * inverse),
    )
    chain.at_most(
        "the step is short",
        claimed.residue * L * D ** (p + 1) * T ** (-p / 2) + claimed.error_residue * D**2 / sqrt(T),
        raised(short, p - 1).times(scale * L / factorial(p)),
    )
