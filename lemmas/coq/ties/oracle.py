"""OracleStatements.v."""

from dataclasses import replace

from sympy import Expr, Symbol

from lemmas.claims import oracle_constants as oracle
from lemmas.claims.constants import p
from lemmas.coq.ties.base import Tie, Ties

# These are defined by cases. Each case is tied, and the floors then use Coq's names for them.
_BY_CASES = {"steepness": oracle.B, "gate_steepness": oracle.G}
_CASES = {"0": 1, "1": 2, "(S (S q))": p + 2}
_NAMED = oracle.floors(*(Symbol(f"({name} q)") for name in _BY_CASES))
FLOORS = {
    **{"K_ball": "gap_floor", "K_orthant": "orthant_gap_floor"},
    **{"K_minty": "residue_floor", "K_uniform": "halving_floor"},
}


class _Ties(Ties):
    def constant(self, term: str, value: Expr) -> Tie:
        tie = super().constant(term, value)
        return replace(tie, proof=f"steepness_at q; {tie.proof}")


TIES = _Ties(
    imports="From Perseus Require Import OracleTying.",
    context="Context (q : nat).",
    unfolded=" ".join(FLOORS.values()),
    constants=[
        *(
            (f"{name} {q}", value.subs(p, order))
            for name, value in _BY_CASES.items()
            for q, order in _CASES.items()
        ),
        *((f"{floor} q", _NAMED[name]) for name, floor in FLOORS.items()),
    ],
)
