"""The proofs of each upper bound, after the lemmas that lead to them."""

from collections.abc import Callable

from lemmas.claims.constants import M
from lemmas.proofs import (
    contracts,
    descent,
    local,
    model,
    one_step,
    parameters,
    rates,
    restarts,
    sums,
    weights,
)
from lemmas.proofs.goals import goals
from lemmas.proofs.kernel import Proof
from lemmas.proofs.notation import T, anywhere, v
from lemmas.proofs.premises import (
    ANY,
    CONTRACT,
    EXACT_CONTRACT,
    MINTY,
    MONOTONE,
    PAPER,
    STRONG_MINTY,
    STRONGLY_MONOTONE,
    UNIFORM_MINTY,
    UNIFORMLY_MONOTONE,
    AnyRun,
    a,
)
from lemmas.proofs.terms import k

__all__ = ["PROOFS", "goals"]

_UNIFORM, _STRONG = (UNIFORMLY_MONOTONE, UNIFORM_MINTY), (STRONGLY_MONOTONE, STRONG_MINTY)


def _from_the_two_conditions(run: AnyRun, exact: AnyRun) -> list[Proof]:
    """What descent and step give. `exact` is the run without a Jacobian error."""
    return [
        descent.update_bound(T, anywhere),
        sums.master_bound(run, anywhere),
        sums.regret(run, anywhere),
        sums.step_sum(run, MINTY),
        weights.lambda_sum(exact, MINTY),
        weights.inverse_weight(exact, MINTY),
        weights.mean_regret(run, anywhere),
        rates.gap_rate(run),
        restarts.distance_bound(run, UNIFORMLY_MONOTONE),
        *(restarts.contraction(run, growth) for growth in _UNIFORM),
        *(local.local_rate(run, growth) for growth in _STRONG),
        *(local.local_radius(exact, growth) for growth in _STRONG),
        rates.shortest_length(run),
    ]


PROOFS: dict[str, Callable[[], list[Proof]]] = {
    "descent": lambda: [
        descent.energy_step(anywhere),
        descent.energy_sum(T, anywhere),
        one_step.model_bound(PAPER, v(k + 1)),
        one_step.printed_step(PAPER),
        descent.descent(PAPER, anywhere),
        descent.stated_descent(PAPER),
        descent.initial_energy(),
        descent.descent_without_x(PAPER),
    ],
    "regret": lambda: [
        descent.energy_bound(T, anywhere),
        sums.master_bound(PAPER, anywhere),
        sums.regret(PAPER, anywhere),
    ],
    "step-sum": lambda: [sums.step_sum(PAPER, MINTY)],
    "lambda-sum": lambda: [weights.lambda_sum(PAPER, MINTY), weights.inverse_weight(PAPER, MINTY)],
    "gap-rate": lambda: [sums.points_outward(MONOTONE), rates.printed_gap_rate(PAPER)],
    "restart-contraction": lambda: [
        restarts.distance_bound(PAPER, UNIFORMLY_MONOTONE),
        restarts.contraction(PAPER, UNIFORMLY_MONOTONE),
    ],
    "restart-length": lambda: [restarts.printed_length(PAPER)],
    "local-rate": lambda: [
        local.local_rate(PAPER, STRONGLY_MONOTONE),
        local.local_radius(PAPER, STRONGLY_MONOTONE),
    ],
    "local-order": lambda: [local.local_order(PAPER)],
    "residue-rate": lambda: [rates.shortest_length(PAPER), rates.printed_residue_rate(PAPER)],
    "minty-restart": lambda: [restarts.contraction(PAPER, UNIFORM_MINTY)],
    "minty-local": lambda: [
        local.local_rate(PAPER, STRONG_MINTY),
        local.local_radius(PAPER, STRONG_MINTY),
    ],
    "model-monotone": lambda: [model.first_order_monotone(), model.monotone()],
    "model-curvature": lambda: [
        model.first_order_curvature(M),
        model.slope_bound(M),
        model.curvature(M),
    ],
    "general-constants": lambda: [
        one_step.triangle_bound(ANY, a(k), anywhere),
        one_step.concavity(ANY),
        one_step.step_gain(ANY, anywhere),
        *_from_the_two_conditions(ANY, ANY),
        rates.residue_rate(ANY),
        restarts.printed_length(ANY),
        *(local.free_local_rate(local.FREE, growth) for growth in _STRONG),
        *(local.local_radius(local.FREE, growth, local.free_local_rate) for growth in _STRONG),
        local.first_order_rate(local.FREE),
        local.local_order(ANY),
        parameters.printed_constants(PAPER),
        *(parameters.gains_at(PAPER, end) for end in PAPER.window),
        parameters.descent_floor(),
    ],
    "contract": lambda: [
        *_from_the_two_conditions(CONTRACT, EXACT_CONTRACT),
        rates.weighted_residue(),
        rates.contract_residue_rate(CONTRACT),
        weights.inverse_weight_with_error(CONTRACT),
        contracts.meets_descent(ANY),
        contracts.meets_step(ANY),
        contracts.never_loses(ANY),
    ],
}
