"""The statements that each entry of the ledger prints, with the constants that it prints."""

from dataclasses import fields, replace
from functools import partial

import sympy

from lemmas.claims import (
    anchored,
    anchored_constants,
    constants,
    damped,
    lower,
    oracle_constants,
    perseus,
)
from lemmas.claims.constants import PRINTED
from lemmas.claims.printing import Printed
from lemmas.claims.sections import LONG_ENOUGH, MODEL_CURVATURE, MODEL_MONOTONE, PRINTED_LENGTH
from lemmas.claims.stated import Statement
from lemmas.terms.meaning import Language

# The paper has one L for all steps.
_ONE_L = dict.fromkeys(("L", "Lk"), sympy.Symbol("L"))
_PAPER = {
    **_ONE_L,
    **{f"K_{part.name}": getattr(PRINTED, part.name) for part in fields(PRINTED)},
    "M": constants.PAPER_REGULARIZATION,
    "K_accuracy": constants.LOCAL_ORDER_RESIDUE,
    "K_order": constants.PAPER_LOCAL_ORDER,
    "K_curvature": constants.MODEL_CURVATURE.subs(constants.M, constants.PAPER_REGULARIZATION),
}
_paper = partial(Printed, constants=_PAPER)
_GAINS = Statement(Language(dict.fromkeys(("c", "gain"), "number"), {}, {}), "c <= gain")
_FLOORS = lower.FACTORS | oracle_constants.floors(*sympy.symbols("B G"))

STATED = {
    **{name: _paper((statement,)) for name, statement in perseus.CLAIMS.items()},
    "restart-length": _paper((perseus.RESTART_LENGTH,), given=(PRINTED_LENGTH,)),
    "local-order": _paper((perseus.LOCAL_ORDER,), step="1", given=(perseus.ACCURATE,)),
    "general-constants": Printed((_GAINS,), {"gain": constants.ONE_STEP}),
    "contract": Printed((perseus.CONTRACT_DESCENT, perseus.CONTRACT_STEP), _ONE_L),
    "model-monotone": _paper((MODEL_MONOTONE,)),
    "model-curvature": _paper((MODEL_CURVATURE,)),
    "damped-rate": Printed(
        (damped.CLAIMS["damped-rate"],), {**damped.FACTORS, "D0": sympy.Symbol("D_0")}
    ),
    **{name: Printed((statement,), _FLOORS) for name, statement in lower.CLAIMS.items()},
    **{
        name: Printed(
            (statement,),
            {"K_round_cost": anchored_constants.ROUND_COST},
            "N" if statement.language is anchored.ROUNDS else "T",
        )
        for name, statement in anchored.CLAIMS.items()
    },
}
STATED["taylor-remainder"] = replace(STATED["taylor-remainder"], step="k")
STATED["anchored-restart"] = replace(STATED["anchored-restart"], given=(anchored.HALVING,))
STATED["uniform-lower-bound"] = replace(
    STATED["uniform-lower-bound"], given=(lower.ILL_CONDITIONED,)
)
for _name in ("restart-contraction", "minty-restart"):
    STATED[_name] = replace(STATED[_name], given=(LONG_ENOUGH,))
