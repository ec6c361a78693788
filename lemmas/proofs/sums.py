"""Lemma 4.2: the regret, and the sum of the squared steps."""

from sympy import Expr

from lemmas.proofs.contracts import descent_condition
from lemmas.proofs.descent import descent, energy_bound, update_bound
from lemmas.proofs.kernel import Chain, Reason, proves
from lemmas.proofs.notation import F, R, pairing, solution, squared_steps, weight, x
from lemmas.proofs.premises import AnyRun, Growth, LegalRun, solves
from lemmas.proofs.rules import summed
from lemmas.proofs.terms import Dot, Norm, k


@proves("Lemma 4.2, both sums together{run.suffix}")
def master_bound(chain: Chain, run: AnyRun, point: Expr) -> None:
    """Σλ⟨F(x_k), x_k − x⟩ + c·Σr² ≤ ½‖x − x_0‖², for x in X. Proof of Lemma 4.2."""
    steps = run.steps
    reasons: list[Reason] = (
        [descent(run, point), energy_bound(steps, point)]
        if isinstance(run, LegalRun) and not run.is_general
        else [descent_condition(run), update_bound(steps, point)]
    )
    both = pairing(point, steps) + run.claimed.descent * squared_steps(steps)
    chain.derive("descend", both, Norm(point - x(0)) ** 2 / 2, *reasons)


@proves("Lemma 4.2, the regret{run.suffix}")
def regret(chain: Chain, run: AnyRun, point: Expr) -> None:
    """Σλ⟨F(x_k), x_k − x⟩ ≤ ½‖x − x_0‖², for x in X.

    The Minty condition is not needed. Lemma 4.2, first part.
    """
    bound = run.claimed.regret * Norm(point - x(0)) ** 2
    chain.derive("drop the squares", pairing(point, run.steps), bound, master_bound(run, point))


@proves("F points away from x*")
def points_outward(chain: Chain, growth: Growth) -> None:
    """⟨F(x_k), x_k − x*⟩ is at least what `growth` promises."""
    floor = growth.modulus * Norm(x(k) - solution) ** growth.exponent
    chain.derive(
        "compare x_k with x*",
        floor,
        Dot(F(x(k)), x(k) - solution),
        growth.between(x(k), solution),
        *([solves(x(k))] if growth.is_monotone else []),
    )


@proves("Lemma 4.2, the squared steps{run.suffix}")
def step_sum(chain: Chain, run: AnyRun, growth: Growth) -> None:
    """Σr² ≤ step_sum·‖x* − x_0‖².

    Needs the Minty condition, which every `Growth` implies. Lemma 4.2, second part.
    """
    scale, squares = 1 / run.claimed.descent, squared_steps(run.steps)
    chain.start(squares)
    chain.at_most(
        "add what is not negative",
        squares + scale * pairing(solution, run.steps),
        summed(points_outward(growth).conclusion, run.steps, weight(k)).times(scale),
    )
    chain.at_most(
        "take x = x*", run.claimed.step_sum * R**2, master_bound(run, solution).times(scale)
    )
