"""DampedStatements.v."""

from lemmas.claims.anchored_constants import GAMMA
from lemmas.claims.damped import FACTORS
from lemmas.coq.ties.base import Ties

TIES = Ties(
    imports="From Perseus Require Import Gamma DampedStatements. Import Damped.",
    context="Context (P : Problem).",
    unfolded="γ step_rate rate",
    constants=[
        ("Damped.γ", GAMMA),
        ("Damped.step_rate", FACTORS["K_step_rate"]),
        ("Damped.rate", FACTORS["K_rate"]),
    ],
)
