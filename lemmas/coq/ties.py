"""Have Coq prove that each constant of the statements equals the Python expression for it."""

import re
from dataclasses import fields
from pathlib import Path

from sympy import Expr

from lemmas.claims import anchored_constants as anchored
from lemmas.claims import constants
from lemmas.coq.toolchain import LIBRARY, CoqFailure, compile_file
from lemmas.coq.translation import to_coq

# Coq has one definition of each of these for every set of constants.
_SHARED = {"remainder": "remainder", "regret": "regret_factor", "contraction": "contraction"}

# The variables have the names of the SymPy symbols.
CONTEXT = f"""From {LIBRARY} Require Import Ties.
Import Anchored HardStatements.
Section Constants.
Context (P : Problem) (M delta a a_low a_high c e sigma eta t D Gamma : R) (k T : nat).
Context (_M : 0 < M) (_delta : 0 <= delta) (_a : 0 < a) (_a_low : 0 < a_low) (_c : 0 < c).
Context (_e : 0 <= e) (_sigma : 0 < sigma < 1) (_eta : 0 < eta) (_t : 0 <= t) (_k : 1 <= k).
Context (_Gamma : 0 < Gamma).
Let Q := Build_Parameters sigma eta t D M delta a_low a_high c Gamma.
Local Existing Instance Q.
"""


def ties() -> list[tuple[str, Expr]]:
    """Each constant as a term in Coq, and as an expression in Python."""
    sets = {
        "printed": constants.PRINTED,
        "(general M c a_low)": constants.GENERAL,
        "(contracted c a_low e)": constants.CONTRACT,
    }
    return [
        *(
            (_SHARED.get(field.name, f"{field.name} {term}"), getattr(values, field.name))
            for term, values in sets.items()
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
        ("Hard.printed_lower_bound q", constants.PRINTED_LOWER_BOUND),
        ("Hard.rescaled_lower_bound q", constants.RESCALED_LOWER_BOUND),
        ("Hard.optimal_value q T", constants.OPTIMAL_VALUE),
        ("Hard.restricted_value q T", constants.RESTRICTED_VALUE),
    ]


def check_constants(folder: Path) -> None:
    """The folder must be compiled. Each equation is a lemma, so the kernel checks it."""
    pairs = list(dict.fromkeys(ties()))
    lemmas = [
        f"Lemma tie_{index} : {term} = {to_coq(value)}. Proof. tie Q. Qed.\n"
        for index, (term, value) in enumerate(pairs)
    ]
    source = CONTEXT + "".join(lemmas) + "End Constants.\n"
    (folder / "CheckConstants.v").write_text(source, encoding="utf-8")
    try:
        compile_file(folder, "CheckConstants.v")
    except CoqFailure as failure:
        place = re.search(r'CheckConstants\.v", line (\d+)', str(failure))
        index = int(place[1]) - 1 - CONTEXT.count("\n") if place else -1
        if not 0 <= index < len(pairs):
            raise
        term, value = pairs[index]
        raise CoqFailure(f"Coq cannot show that its `{term}` is Python's {value}") from failure
