"""Have Coq prove that each constant of Statements.v equals the Python expression for it."""

import re
from dataclasses import fields
from pathlib import Path

import sympy
from sympy import Expr

from lemmas.claims import constants
from lemmas.coq.toolchain import LIBRARY, CoqFailure, compile_file
from lemmas.coq.translation import to_coq

# Coq has one definition of each of these for every set of constants.
_SHARED = {"remainder": "remainder", "regret": "regret_factor", "contraction": "contraction"}

_CONTEXT = f"""From {LIBRARY} Require Import Ties.
Section Constants.
Context (P : Problem) (M delta a a_low c e : R).
Context (_M : 0 < M) (_delta : 0 <= delta) (_a : 0 < a) (_a_low : 0 < a_low).
Context (_c : 0 < c) (_e : 0 <= e).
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
    ]


def check_constants(folder: Path) -> None:
    """The folder must be compiled. Each equation is a lemma, so the kernel checks it."""
    pairs = list(dict.fromkeys(ties()))
    lemmas = [
        f"Lemma tie_{index} : {term} = {to_coq(sympy.S(value))}. Proof. tie. Qed.\n"
        for index, (term, value) in enumerate(pairs)
    ]
    source = _CONTEXT + "".join(lemmas) + "End Constants.\n"
    (folder / "CheckConstants.v").write_text(source, encoding="utf-8")
    try:
        compile_file(folder, "CheckConstants.v")
    except CoqFailure as failure:
        place = re.search(r'CheckConstants\.v", line (\d+)', str(failure))
        index = int(place[1]) - 1 - _CONTEXT.count("\n") if place else -1
        if not 0 <= index < len(pairs):
            raise
        term, value = pairs[index]
        raise CoqFailure(f"Coq cannot show that its `{term}` is Python's {value}") from failure
