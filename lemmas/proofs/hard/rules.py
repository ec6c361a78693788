"""Two more rules of inference, for proofs about entries."""

from sympy import Expr

from lemmas.proofs.facts import Fact, conclude
from lemmas.proofs.rules import require_nonnegative
from lemmas.proofs.terms import Refused, Total


def rewritten(subject: Fact | Expr, *equations: Fact) -> Fact:
    """Replace each equation's left side by its right, in a term or in a fact's right side.

    A sum is replaced whole or not at all, since its k is not the equations' k.
    """
    fact = (
        subject
        if isinstance(subject, Fact)
        else conclude("known entries", subject, subject, is_equation=True)
    )
    for equation in equations:
        if not equation.is_equation:
            raise Refused(f"'{equation.name}' is not an equation")
    table = {closed: closed for closed in fact.right.atoms(Total)}
    right = fact.right.xreplace(table | {equation.left: equation.right for equation in equations})
    return conclude(fact.name, fact.left, right, fact, *equations, is_equation=fact.is_equation)


def only_up_to(fact: Fact, steps: Expr) -> Fact:
    """The fact for k ≤ steps, which must be within each of its limits."""
    require_nonnegative(*(limit - steps for limit in fact.basis.limits))
    sides = fact.left, fact.right
    return conclude(fact.name, *sides, fact, is_equation=fact.is_equation, limits=[steps])
