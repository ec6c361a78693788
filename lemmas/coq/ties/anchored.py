"""AnchoredStatements.v."""

from lemmas.claims import anchored_constants as anchored
from lemmas.coq.ties.base import Ties

TIES = Ties(
    imports="From Perseus Require Import AnchoredStatements. Import Anchored.",
    context="""Context (P : Problem) (M delta a_low a_high c sigma eta t D Gamma : R) (k : nat).
        Context (_M : 0 < M) (_delta : 0 <= delta) (_c : 0 < c) (_sigma : 0 < sigma < 1).
        Context (_eta : 0 < eta) (_t : 0 <= t) (_k : 1 <= k) (_Gamma : 0 < Gamma).
        Let Q := Build_Parameters sigma eta t D M delta a_low a_high c Gamma.
        Local Existing Instance Q.""",
    unfolded="""Q σ η Anchored.t Anchored.M δ Anchored.c Γ γ β slack_share growth nearness threshold
        travel round_cost hard_cost cost start round_rate rate restart_cost""",
    constants=[
        ("Anchored.γ", anchored.GAMMA),
        ("Anchored.β k", anchored.BETA),
        ("Anchored.slack_share k", anchored.SLACK_SHARE),
        ("Anchored.growth", anchored.GROWTH),
        ("Anchored.nearness", anchored.NEARNESS),
        ("Anchored.threshold", anchored.THRESHOLD),
        ("Anchored.travel", anchored.TRAVEL),
        ("Anchored.round_cost", anchored.ROUND_COST),
        ("Anchored.hard_cost", anchored.HARD_COST),
        ("Anchored.cost", anchored.COST),
        ("Anchored.start", anchored.START),
        ("Anchored.round_rate", anchored.ROUND_RATE),
        ("Anchored.rate", anchored.RATE),
        ("Anchored.restart_cost", anchored.RESTART_COST),
    ],
)
