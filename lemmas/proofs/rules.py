"""Rules of inference beyond a linear certificate. Each checks its own side conditions."""

from collections.abc import Callable
from dataclasses import replace

import sympy
from sympy import Abs, Expr, Function

from lemmas.proofs.kernel import Fact
from lemmas.proofs.normal_form import is_nonnegative, is_zero
from lemmas.proofs.printing import show
from lemmas.proofs.terms import Norm, Refused, at_index, k, n, squared, total

_Share = Function("θ", nonnegative=True, hides_arguments=True)


def require_states(fact: Fact, left: Expr, right: Expr) -> None:
    if not is_zero(fact.slack - (right - left)):
        raise Refused(f"'{fact.name}' does not state {show(left)} ≤ {show(right)}")


def square(term: Expr) -> Fact:
    return Fact(f"0 ≤ ({show(term)})²", 0, term**2)


def gram(vector: Expr) -> Fact:
    """The square of a norm is an inner product."""
    return Fact(f"‖{show(vector)}‖² in Gram entries", Norm(vector) ** 2, squared(vector), True)


def product(first: Fact, second: Fact) -> Fact:
    """The product of two slacks is not negative."""
    fact = Fact(f"{first.name} × {second.name}", 0, first.slack * second.slack)
    return fact.resting_on(first, second)


def raised(fact: Fact, exponent: Expr) -> Fact:
    """0 ≤ left ≤ right gives left^e ≤ right^e for e ≥ 0."""
    if not (is_nonnegative(fact.left) and is_nonnegative(exponent)):
        raise Refused(f"a side of '{fact.name}' or the exponent {show(exponent)} may be negative")
    name = f"{fact.name}, to the power {show(exponent)}"
    return replace(fact, name=name, left=fact.left**exponent, right=fact.right**exponent)


def summed(fact: Fact, count: Expr, weight: Expr = 1) -> Fact:
    """Add up a fact over k = 1..count, with non-negative weights."""
    if not is_nonnegative(weight):
        raise Refused(f"the weight {show(weight)} may be negative")
    left, right = (total(weight * side, count) for side in (fact.left, fact.right))
    return replace(fact, name=f"{fact.name}, summed over k", left=left, right=right)


def telescope(term: Expr, count: Expr) -> Fact:
    """Σ (term_k − term_{k−1}) = term_count − term_0."""
    differences = total(term - at_index(term, k - 1), count)
    ends = at_index(term, count) - at_index(term, 0)
    return Fact(f"{show(term)} telescopes", differences, ends, True)


def below_absolute(term: Expr) -> Fact:
    return Fact("t ≤ |t|", term, Abs(term))


def absolute_at_most(above: Fact, below: Fact) -> Fact:
    """t ≤ b and −t ≤ b give |t| ≤ b."""
    require_states(below, -above.left, above.right)
    fact = Fact(f"{above.name} and {below.name}", Abs(above.left), above.right)
    return fact.resting_on(above, below)


def between(lower: Fact, upper: Fact) -> tuple[Expr, Fact, Fact]:
    """low ≤ t ≤ high gives a θ ≥ 0, that θ ≤ 1, and that t = θ·low + (1 − θ)·high."""
    low, term, high = lower.left, lower.right, upper.right
    require_states(upper, term, high)
    share = _Share(low, term, high)
    at_most_one = Fact("θ ≤ 1", share, 1)
    mean = Fact("a mean of the ends", term, share * low + (1 - share) * high, True)
    return share, at_most_one.resting_on(lower, upper), mean.resting_on(lower, upper)


def induction(left: Expr, right: Expr, base: Fact, step: Callable[[Fact], Fact]) -> Fact:
    """left ≤ right for every n ≥ 0. `step` takes the claim for n to the claim for n + 1."""
    claim = Fact("induction on n", left, right)
    label = f"induction hypothesis: {claim}"
    following = step(replace(claim, name="induction hypothesis", premises=(label,)))
    require_states(base, left.xreplace({n: sympy.S.Zero}), right.xreplace({n: sympy.S.Zero}))
    require_states(following, left.xreplace({n: n + 1}), right.xreplace({n: n + 1}))
    remaining = tuple(text for text in following.premises if text != label)
    return claim.resting_on(base, replace(following, premises=remaining))
