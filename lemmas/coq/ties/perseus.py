"""Statements.v and BeyondStatements.v."""

from dataclasses import fields

from lemmas.claims import constants, lower
from lemmas.coq.ties.base import Ties

# Coq has one definition of each of these for every set of constants.
_SHARED = {"remainder": "remainder", "regret": "regret_factor", "contraction": "contraction"}
_SETS = {
    "printed": constants.PRINTED,
    "(general M c a_low)": constants.GENERAL,
    "(contracted c a_low e)": constants.CONTRACT,
}

TIES = Ties(
    imports="",
    context="""Context (P : Problem) (M delta a a_low c e : R).
        Context (_M : 0 < M) (_delta : 0 <= delta) (_a : 0 < a) (_a_low : 0 < a_low).
        Context (_c : 0 < c) (_e : 0 <= e).""",
    unfolded="""printed general contracted derived best_gap peak one_step
        descent step_sum lambda_sum gap residue restart local error_lambda error_gap error_residue
        paper_M paper_δ paper_low paper_high paper_descent stated_descent descent_floor remainder
        regret_factor contraction local_radius free_step first_order_local local_order
        local_order_residue slowness printed_slowness""",
    constants=[
        *(
            (_SHARED.get(field.name, f"{field.name} {term}"), getattr(values, field.name))
            for term, values in _SETS.items()
            for field in fields(values)
        ),
        ("paper_M", constants.PAPER_REGULARIZATION),
        ("paper_δ", constants.PAPER_INEXACTNESS),
        ("paper_low", constants.PAPER_WINDOW[0]),
        ("paper_high", constants.PAPER_WINDOW[1]),
        ("stated_descent", constants.STATED_DESCENT),
        ("paper_descent", constants.PAPER_DESCENT),
        ("descent_floor", constants.PAPER_DESCENT_FLOOR),
        ("one_step M delta a", constants.ONE_STEP),
        ("peak", constants.PEAK),
        ("free_step M", constants.FREE_STEP),
        ("local (general M c (free_step M))", constants.FREE_LOCAL),
        ("first_order_local M c", constants.FIRST_ORDER_LOCAL),
        ("local_radius", constants.LOCAL_RADIUS),
        ("local_order_residue", constants.LOCAL_ORDER_RESIDUE),
        ("local_order M c", constants.LOCAL_ORDER),
        ("local_order paper_M (descent printed)", constants.PAPER_LOCAL_ORDER),
        ("slowness M delta", lower.FACTORS["K_perseus"]),
        ("printed_slowness", lower.FACTORS["K_paper"]),
    ],
)
