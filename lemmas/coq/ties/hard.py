"""HardStatements.v."""

from lemmas.claims import constants, lower
from lemmas.coq.ties.base import Ties

TIES = Ties(
    imports="From Perseus Require Import HardStatements.",
    context="Context (q T : nat).",
    unfolded="""Hard.printed_lower_bound Hard.rescaled_lower_bound Hard.optimal_value
        Hard.restricted_value""",
    constants=[
        ("Hard.printed_lower_bound q", lower.FACTORS["K_printed"]),
        ("Hard.rescaled_lower_bound q", lower.FACTORS["K_rescaled"]),
        ("Hard.optimal_value q T", constants.OPTIMAL_VALUE),
        ("Hard.restricted_value q T", constants.RESTRICTED_VALUE),
    ],
)
