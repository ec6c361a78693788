"""The general constants at the paper's own parameters."""

from dataclasses import fields
from functools import cache

from sympy import Expr

from lemmas.claims import constants
from lemmas.claims.constants import ONE_STEP, PAPER_DESCENT, PAPER_DESCENT_FLOOR
from lemmas.proofs.kernel import Chain, Proof, proves
from lemmas.proofs.premises import LegalRun
from lemmas.proofs.printing import show


def _values(run: LegalRun) -> dict[Expr, Expr]:
    return {
        constants.M: run.regularization,
        constants.delta: run.inexactness,
        constants.a_low: run.window[0],
        constants.c: run.claimed.descent,
    }


@cache
def printed_constants(run: LegalRun) -> Proof:
    """With the paper's parameters and c = 1/8, the printed route gives each printed constant."""
    general = constants.PRINTED_ROUTE.substitute(_values(run))
    with Chain("The printed constants are the general ones at c = 1/8") as chain:
        for field in fields(general):
            chain.start(getattr(general, field.name))
            chain.equals(field.name, getattr(run.claimed, field.name))
        return chain.finish(summarise=False)


@cache
def gains_at(run: LegalRun, end: Expr) -> Proof:
    """c(a) is at least `PAPER_DESCENT` at this end of the paper's window."""
    with Chain(f"The paper's descent constant, at a = {show(end)}") as chain:
        chain.derive("evaluate", PAPER_DESCENT, ONE_STEP.subs({**_values(run), constants.a: end}))
        return chain.finish()


@proves("The paper's descent constant is above the printed one")
def descent_floor(chain: Chain) -> None:
    chain.derive("the printed one is smaller", constants.PRINTED.descent, PAPER_DESCENT_FLOOR)
    chain.derive("a floor for every p", PAPER_DESCENT_FLOOR, PAPER_DESCENT)
