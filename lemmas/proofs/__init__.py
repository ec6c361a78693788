"""Proofs of the paper's claims with the order p left symbolic. See docs/proofs.md."""

from collections.abc import Callable

from lemmas.claims.constants import M
from lemmas.proofs import descent, lower_bound, model, parameters, rates, restarts, sums
from lemmas.proofs.kernel import BrokenProof, Proof, Step
from lemmas.proofs.premises import (
    ANY,
    MINTY,
    MONOTONE,
    PAPER,
    STRONG_MINTY,
    STRONGLY_MONOTONE,
    UNIFORM_MINTY,
    UNIFORMLY_MONOTONE,
    anywhere,
    v,
)
from lemmas.proofs.terms import k

__all__ = ["PROVED_CLAIMS", "BrokenProof", "Proof", "Step", "proofs_of"]

_PROOFS: dict[str, Callable[[], list[Proof]]] = {
    "descent": lambda: [
        descent.energy_step(anywhere),
        descent.model_bound(PAPER, k, v(k + 1)),
        descent.printed_step(PAPER),
        descent.descent(PAPER, anywhere),
        descent.stated_descent(PAPER),
        descent.initial_energy(),
        descent.descent_without_x(PAPER),
    ],
    "regret": lambda: [sums.master_bound(PAPER, anywhere), sums.regret(PAPER, anywhere)],
    "step-sum": lambda: [sums.step_sum(PAPER, MINTY)],
    "lambda-sum": lambda: [sums.lambda_sum(PAPER, MINTY), sums.inverse_weight(PAPER, MINTY)],
    "gap-rate": lambda: [sums.points_outward(MONOTONE), rates.gap_rate(PAPER)],
    "restart-contraction": lambda: [
        restarts.distance_bound(PAPER, UNIFORMLY_MONOTONE),
        restarts.contraction(PAPER, UNIFORMLY_MONOTONE),
    ],
    "restart-length": lambda: [restarts.printed_length(PAPER)],
    "local-rate": lambda: [
        restarts.local_rate(PAPER, STRONGLY_MONOTONE),
        restarts.local_radius(PAPER, STRONGLY_MONOTONE),
    ],
    "local-order": lambda: [restarts.local_order(PAPER)],
    "residue-rate": lambda: [rates.residue_rate(PAPER)],
    "minty-restart": lambda: [restarts.contraction(PAPER, UNIFORM_MINTY)],
    "minty-local": lambda: [
        restarts.local_rate(PAPER, STRONG_MINTY),
        restarts.local_radius(PAPER, STRONG_MINTY),
    ],
    "model-monotone": lambda: [model.first_order_monotone(), model.monotone()],
    "model-curvature": lambda: [
        model.first_order_curvature(PAPER.regularization),
        model.slope_bound(PAPER.regularization),
        model.curvature(PAPER.regularization),
    ],
    "restricted-value": lambda: [
        lower_bound.printed_minimisation(),
        lower_bound.restricted_value(),
        lower_bound.restricted_value_attained(),
    ],
    "lower-bound": lambda: [lower_bound.optimal_value(), lower_bound.lower_bound()],
    "general-constants": lambda: [
        descent.general_step(ANY),
        descent.concavity(),
        descent.descent(ANY, anywhere),
        descent.descent_without_x(ANY),
        sums.master_bound(ANY, anywhere),
        sums.regret(ANY, anywhere),
        sums.step_sum(ANY, MINTY),
        sums.lambda_sum(ANY, MINTY),
        rates.gap_rate(ANY),
        rates.residue_rate(ANY),
        restarts.distance_bound(ANY, UNIFORMLY_MONOTONE),
        restarts.contraction(ANY, UNIFORMLY_MONOTONE),
        restarts.contraction(ANY, UNIFORM_MINTY),
        restarts.printed_length(ANY),
        restarts.local_rate(ANY, STRONGLY_MONOTONE),
        restarts.local_rate(ANY, STRONG_MINTY),
        restarts.local_radius(ANY, STRONGLY_MONOTONE),
        restarts.local_radius(ANY, STRONG_MINTY),
        restarts.local_order(ANY),
        model.first_order_curvature(M),
        model.curvature(M),
        parameters.printed_constants(PAPER),
        parameters.best_descent(PAPER),
    ],
}

PROVED_CLAIMS: tuple[str, ...] = tuple(_PROOFS)


def proofs_of(claim_id: str) -> list[Proof]:
    """The claim's proofs, checked on first use. Empty if it has none. May raise `BrokenProof`."""
    return _PROOFS[claim_id]() if claim_id in _PROOFS else []
