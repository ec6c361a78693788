"""Lemmas 4.2 and 4.3: the regret, the sum of squared steps, and the sum of the weights."""

from functools import cache

from sympy import Expr, factorial

from lemmas.claims.constants import p
from lemmas.proofs.classical import holder
from lemmas.proofs.descent import HALF, descent, initial_energy, pairing, squared_steps
from lemmas.proofs.kernel import Chain, Proof
from lemmas.proofs.premises import (
    F,
    Growth,
    L,
    R,
    Run,
    energy,
    energy_value,
    projection,
    r,
    s,
    solution,
    solves,
    v,
    weight,
    x,
)
from lemmas.proofs.rules import gram, raised, summed
from lemmas.proofs.terms import Dot, Norm, k


@cache
def master_bound(run: Run, point: Expr) -> Proof:
    """Σλ⟨F(x_k), x_k − x⟩ + c·Σr² ≤ ½‖x − x_0‖², for x in X. Proof of Lemma 4.2."""
    last, offset = run.steps, point - x(0)
    with Chain(run.title("Lemma 4.2, both sums together")) as chain:
        chain.start(pairing(run, point) + run.claimed.descent * squared_steps(run))
        chain.at_most(
            "descend", Dot(s(last), offset) - energy(last), descent(run, point), initial_energy()
        )
        chain.at_most(
            "E_T is a maximum over X",
            Norm(offset) ** 2 / 2,
            energy_value(last).times(-1),
            projection(last, point),
            gram(offset).times(-HALF),
            gram(point - v(last + 1)).times(HALF),
        )
        return chain.finish()


@cache
def regret(run: Run, point: Expr) -> Proof:
    """Σλ⟨F(x_k), x_k − x⟩ ≤ ½‖x − x_0‖², for x in X.

    The Minty condition is not needed. Lemma 4.2, first part.
    """
    bound = run.claimed.regret * Norm(point - x(0)) ** 2
    with Chain(run.title("Lemma 4.2, the regret")) as chain:
        chain.derive("drop the squares", pairing(run, point), bound, master_bound(run, point))
        return chain.finish()


@cache
def points_outward(growth: Growth) -> Proof:
    """⟨F(x_k), x_k − x*⟩ is at least what `growth` promises."""
    floor = growth.modulus * Norm(x(k) - solution) ** growth.exponent
    with Chain("F points away from x*") as chain:
        chain.derive(
            "compare x_k with x*",
            floor,
            Dot(F(x(k)), x(k) - solution),
            growth.between(x(k), solution),
            *([solves(x(k))] if growth.is_monotone else []),
        )
        return chain.finish()


@cache
def step_sum(run: Run, growth: Growth) -> Proof:
    """Σr² ≤ step_sum·‖x* − x_0‖².

    Needs the Minty condition, which every `Growth` implies. Lemma 4.2, second part.
    """
    scale = 1 / run.claimed.descent
    with Chain(run.title("Lemma 4.2, the squared steps")) as chain:
        chain.start(squared_steps(run))
        chain.at_most(
            "add what is not negative",
            squared_steps(run) + scale * pairing(run, solution),
            summed(points_outward(growth).conclusion, run.steps, weight(k)).times(scale),
        )
        chain.at_most(
            "take x = x*", run.claimed.step_sum * R**2, master_bound(run, solution).times(scale)
        )
        return chain.finish()


@cache
def lambda_sum(run: Run, growth: Growth) -> Proof:
    """lambda_sum·T^((p+1)/2) ≤ L‖x* − x_0‖^(p−1)·Σλ.

    Needs the Minty condition. Lemma 4.3. Hölder's inequality is applied to λ and r², so nothing
    is divided by p − 1 or by ‖x* − x_0‖, and p = 1 and x_0 = x* are covered as they stand.
    """
    share, claimed = 2 / (p + 1), run.claimed
    floor = run.window[0] * factorial(p) / L
    with Chain(run.title("Lemma 4.3")) as chain:
        each = chain.derive(
            "a floor for each weight",
            floor,
            weight(k) * r(k) ** (p - 1),
            run.window_ends()[0].times(factorial(p) / L),
            run.scaled_weight().times(-factorial(p) / L),
            run.lipschitz_cap(k).times(weight(k) * r(k) ** (p - 1) / L),
        )
        chain.record("add up the floors", summed(raised(each, share), run.steps))
        chain.at_most(
            "separate the two sums",
            run.weight_sum**share * squared_steps(run) ** (1 - share),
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
        return chain.finish()


@cache
def inverse_weight(run: Run, growth: Growth) -> Proof:
    """Lemma 4.3 as an upper bound on 1/Σλ, which is how the theorems use it."""
    scale = 1 / (run.claimed.lambda_sum * run.steps ** ((p + 1) / 2))
    with Chain(run.title("Lemma 4.3, inverted")) as chain:
        chain.derive(
            "divide",
            1 / run.weight_sum,
            scale * L * R ** (p - 1),
            lambda_sum(run, growth).times(scale / run.weight_sum),
        )
        return chain.finish()
