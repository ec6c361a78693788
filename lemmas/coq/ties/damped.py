"""DampedStatements.v."""

from lemmas.claims import anchored_constants as anchored
from lemmas.coq.ties.base import Ties

TIES = Ties(
    imports="From Perseus Require Import Gamma DampedStatements. Import Damped.",
    context="Context (P : Problem).",
    unfolded="γ step_rate rate",
    constants=[
        ("Damped.γ", anchored.GAMMA),
        ("Damped.step_rate", anchored.DAMPED_STEP_RATE),
        ("Damped.rate", anchored.DAMPED_RATE),
    ],
)
