"""The general constants at the paper's own parameters."""

from dataclasses import fields
from functools import cache

from sympy import Expr

from lemmas.claims import constants
from lemmas.claims.constants import ONE_STEP, PAPER_DESCENT, PAPER_DESCENT_FLOOR
from lemmas.proofs.kernel import Chain, Proof
from lemmas.proofs.premises import Recipe


def _values(run: Recipe) -> dict[Expr, Expr]:
    return {
        constants.M: run.regularization,
        constants.delta: run.inexactness,
        constants.a_low: run.window[0],
        constants.c: run.claimed.descent,
    }


@cache
def printed_constants(run: Recipe) -> Proof:
    """With the paper's parameters and c = 1/8, the printed route gives each printed constant."""
    general = constants.PRINTED_ROUTE.substitute(_values(run))
    with Chain("The printed constants are the general ones at c = 1/8") as chain:
        for field in fields(general):
            chain.start(getattr(general, field.name))
            chain.equals(field.name, getattr(run.claimed, field.name))
        return chain.finish(summarise=False)


@cache
def best_descent(run: Recipe) -> Proof:
    """On the paper's window the least c(a) is `PAPER_DESCENT`, which is at least 7/36."""
    at_low, at_high = (ONE_STEP.subs({**_values(run), constants.a: end}) for end in run.window)
    with Chain("The descent constant of the paper's parameters") as chain:
        chain.derive("the window is not empty", *run.window)
        chain.start(run.claimed.descent)
        chain.at_most("the printed constant is smaller", PAPER_DESCENT_FLOOR)
        chain.at_most("a floor for every p", PAPER_DESCENT)
        chain.equals("c at the lower end", at_low)
        chain.at_most("c at the upper end is no smaller", at_high)
        return chain.finish(summarise=False)
