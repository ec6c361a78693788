"""Lemma 4.1, and what each update of v makes of the steps' gains."""

from sympy import Expr

from lemmas.claims.constants import STATED_DESCENT
from lemmas.proofs.goals import EITHER_UPDATE
from lemmas.proofs.kernel import Chain, proves
from lemmas.proofs.notation import (
    F,
    anywhere,
    energy,
    gain_against,
    gains,
    pairing,
    s,
    squared_steps,
    v,
    weight,
    x,
)
from lemmas.proofs.one_step import HALF, printed_step
from lemmas.proofs.premises import (
    LegalRun,
    dual_start,
    dual_update,
    energy_value,
    extragradient,
    first_centre,
    projection,
)
from lemmas.proofs.rules import by_cases, gram, summed, telescope
from lemmas.proofs.terms import Dot, Norm, k, squared

# The paper's II is minus the sum of these.
_GAIN = gain_against(k, v(k + 1))


@proves("Lemma 4.1, the change in E")
def energy_step(chain: Chain, point: Expr) -> None:
    """E_k − E_{k−1} is at most two terms linear in F(x_k), less the step's gain.

    Needs only the updates of s and v. First half of the proof of Lemma 4.1.
    """
    new, old, field = v(k + 1) - x(0), v(k) - x(0), F(x(k))
    chain.start(energy(k) - energy(k - 1))
    chain.equals(
        "write out E",
        Dot(s(k), new) - Dot(s(k - 1), old) - (squared(new) - squared(old)) / 2,
        energy_value(k),
        energy_value(k - 1).times(-1),
    )
    chain.at_most(
        "v_k is a projection",
        Dot(s(k) - s(k - 1), new) - squared(v(k) - v(k + 1)) / 2,
        projection(k - 1, v(k + 1)),
    )
    chain.equals(
        "update s",
        weight(k) * (Dot(field, x(0) - point) - Dot(field, x(k) - point)) - _GAIN,
        dual_update(new),
    )


def _lyapunov(steps: Expr, point: Expr) -> Expr:
    return energy(0) - energy(steps) + Dot(s(steps), point - x(0))


@proves("Lemma 4.1, the sum of the changes in E")
def energy_sum(chain: Chain, steps: Expr, point: Expr) -> None:
    """Σλ⟨F(x_k), x_k − x⟩ + Σgain ≤ E_0 − E_T + ⟨s_T, x − x_0⟩, for any x_k and λ_k."""
    offset = point - x(0)
    one_step = chain.derive(
        "one step",
        weight(k) * Dot(F(x(k)), x(k) - point) + _GAIN,
        energy(k - 1) - energy(k) + Dot(s(k) - s(k - 1), offset),
        energy_step(point),
        dual_update(offset).times(-1),
    )
    chain.record("add up the steps", summed(one_step, steps))
    chain.equals(
        "telescope",
        _lyapunov(steps, point),
        telescope(energy(k), steps).times(-1),
        telescope(Dot(s(k), offset), steps),
        dual_start(offset).times(-1),
    )


@proves("Lemma 4.1")
def descent(chain: Chain, run: LegalRun, point: Expr) -> None:
    """Σλ⟨F(x_k), x_k − x⟩ ≤ E_0 − E_T + ⟨s_T, x − x_0⟩ − Σr²/8.

    Needs the paper's parameters, and nothing of F but smoothness. Lemma 4.1.
    """
    steps = run.steps
    chain.start(pairing(point, steps))
    chain.at_most(
        "add up the changes in E", _lyapunov(steps, point) - gains(steps), energy_sum(steps, point)
    )
    chain.at_most(
        "each step gains",
        _lyapunov(steps, point) - run.claimed.descent * squared_steps(steps),
        summed(printed_step(run).conclusion, steps),
    )


@proves("Lemma 4.1 as stated")
def stated_descent(chain: Chain, run: LegalRun) -> None:
    """The constant in the statement of Lemma 4.1 follows from the one in its proof."""
    bound = _lyapunov(run.steps, anywhere) - STATED_DESCENT * squared_steps(run.steps)
    chain.derive("weaken the constant", pairing(anywhere, run.steps), bound, descent(run, anywhere))


@proves("The first value of E")
def initial_energy(chain: Chain) -> None:
    """E_0 ≤ 0, because s_0 = 0."""
    offset = v(1) - x(0)
    chain.start(energy(0))
    chain.equals(
        "write out E",
        -(Norm(offset) ** 2) / 2,
        energy_value(0),
        dual_start(offset),
        gram(offset).times(HALF),
    )
    chain.at_most("drop the square", 0)


@proves("Lemma 4.1 without x")
def descent_without_x(chain: Chain, run: LegalRun) -> None:
    """Σλ⟨F(x_k), x_k − x_0⟩ + E_T + c·Σr² ≤ 0: Lemma 4.1 in the form that runs are held to."""
    chain.start(
        pairing(x(0), run.steps)
        + energy(run.steps)
        + run.claimed.descent * squared_steps(run.steps)
    )
    chain.at_most("take x = x_0", energy(0), descent(run, x(0)))
    chain.at_most("E starts at 0", 0, initial_energy())


@proves("Lemma 4.2, the energies")
def energy_bound(chain: Chain, steps: Expr, point: Expr) -> None:
    """E_0 − E_T + ⟨s_T, x − x_0⟩ ≤ ½‖x − x_0‖², for x in X. Proof of Lemma 4.2."""
    offset = point - x(0)
    chain.start(_lyapunov(steps, point))
    chain.at_most("E starts at 0", Dot(s(steps), offset) - energy(steps), initial_energy())
    chain.at_most(
        "E_T is a maximum over X",
        Norm(offset) ** 2 / 2,
        energy_value(steps).times(-1),
        projection(steps, point),
        gram(offset).times(-HALF),
        gram(point - v(steps + 1)).times(HALF),
    )


@proves("Either update turns gains into regret")
def update_bound(chain: Chain, steps: Expr, point: Expr) -> None:
    """Σλ⟨F(x_k), x_k − x⟩ + Σgain ≤ ½‖x − x_0‖², for either update and any x_k and λ_k."""
    offset, to_go = point - x(0), squared(point - v(k + 1)) / 2
    if_dual = chain.derive(
        "the dual update",
        pairing(point, steps) + gains(steps),
        Norm(offset) ** 2 / 2,
        energy_sum(steps, point),
        energy_bound(steps, point),
    )
    one_step = chain.derive(
        "one extragradient step",
        weight(k) * Dot(F(x(k)), x(k) - point) + _GAIN,
        squared(point - v(k)) / 2 - to_go,
        extragradient(point),
    )
    chain.record("add up the steps", summed(one_step, steps))
    if_extragradient = chain.at_most(
        "telescope",
        Norm(offset) ** 2 / 2,
        telescope(to_go, steps).times(-1),
        first_centre(x(0) + v(1) - 2 * point).times(HALF),
        gram(offset).times(-HALF),
        gram(point - v(steps + 1)).times(HALF),
    )
    chain.record("either update", by_cases(EITHER_UPDATE, if_dual, if_extragradient))
