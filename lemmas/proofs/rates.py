"""Theorems 3.1 and 3.7: the rates of the gap and of the residue."""

from functools import cache

from sympy import factorial

from lemmas.claims.constants import p
from lemmas.proofs.classical import cauchy_schwarz
from lemmas.proofs.descent import model_bound, pairing, squared_steps
from lemmas.proofs.kernel import Chain, Proof
from lemmas.proofs.premises import (
    MINTY,
    MONOTONE,
    D,
    F,
    L,
    R,
    Run,
    anywhere,
    best,
    diameter,
    r,
    shortest_step,
    solution,
    v,
    weight,
    x,
)
from lemmas.proofs.rules import raised, summed
from lemmas.proofs.sums import inverse_weight, regret, step_sum
from lemmas.proofs.terms import Dot, Norm, k, total


@cache
def gap_rate(run: Run) -> Proof:
    """⟨F(x), x̃ − x⟩ ≤ gap·L D^(p+1) T^(−(p+1)/2) for every x in X, which bounds the gap.

    Needs a monotone F. Theorem 3.1.
    """
    claimed, field, scale = run.claimed, F(anywhere), 1 / run.weight_sum
    decay = run.steps ** (-(p + 1) / 2)
    factor = claimed.regret / claimed.lambda_sum * L * D**2 * decay
    with Chain(run.title("Theorem 3.1")) as chain:
        chain.start(Dot(field, run.average - anywhere))
        chain.equals(
            "write out the average",
            scale * total(weight(k) * Dot(field, x(k) - anywhere), run.steps),
            run.averaging(field),
        )
        chain.at_most(
            "F is monotone",
            scale * pairing(run, anywhere),
            summed(MONOTONE.between(x(k), anywhere), run.steps, weight(k)).times(scale),
        )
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
            "x* is within D",
            claimed.gap * L * D ** (p + 1) * decay,
            raised(diameter(solution, x(0)), p - 1).times(factor),
        )
        return chain.finish()


@cache
def residue_rate(run: Run) -> Proof:
    """⟨F(x_j), x_j − x⟩ ≤ residue·L D^(p+1) T^(−p/2) for every x in X, at the shortest step j.

    Needs the Minty condition. Theorem 3.7.
    """
    claimed, length, offset = run.claimed, r(best), x(best) - anywhere
    unit, pull = run.lipschitz(best) / factorial(p), run.regularization * p
    factor = (pull + 1 + run.inexactness) * D / factorial(p)
    with Chain(run.title("Theorem 3.7")) as chain:
        chain.start(length**2)
        chain.at_most(
            "the least is below the mean",
            squared_steps(run) / run.steps,
            summed(raised(shortest_step(), 2), run.steps).times(1 / run.steps),
        )
        short = chain.at_most(
            "the steps are short",
            claimed.step_sum * D**2 / run.steps,
            step_sum(run, MINTY).times(1 / run.steps),
            raised(diameter(solution, x(0)), 2).times(claimed.step_sum / run.steps),
        )
        chain.start(Dot(F(x(best)), offset))
        chain.at_most(
            "compare with the model",
            unit * length**p * ((pull + 1) * Norm(offset) + run.inexactness * length),
            model_bound(run, best, anywhere),
            cauchy_schwarz(x(best) - v(best), offset, -1).times(pull * unit * length ** (p - 1)),
        )
        chain.at_most(
            "both distances are within D",
            factor * L * length**p,
            diameter(x(best), anywhere).times((pull + 1) * unit * length**p),
            diameter(x(best), v(best)).times(run.inexactness * unit * length**p),
            run.lipschitz_cap(best).times(factor * length**p),
        )
        chain.at_most(
            "use the shortest step",
            claimed.residue * L * D ** (p + 1) * run.steps ** (-p / 2),
            raised(short, p / 2).times(factor * L),
        )
        return chain.finish()
