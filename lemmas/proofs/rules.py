"""Rules of inference beyond a linear certificate. Each checks its own side conditions."""

from collections.abc import Callable

import sympy
from sympy import Abs, Expr, Function

from lemmas.claims.constants import p
from lemmas.proofs.facts import Fact, conclude
from lemmas.proofs.goal import FIRST_ORDER, HIGH_ORDER, Condition
from lemmas.proofs.normal_form import is_nonnegative, is_positive, is_zero, require_defined
from lemmas.proofs.printing import show
from lemmas.proofs.terms import (
    Norm,
    Refused,
    any_positive,
    at_index,
    components,
    has_free_k,
    high_order,
    k,
    n,
    squared,
    substitute,
    total,
)

_Share = Function("θ", nonnegative=True, hides_arguments=True)
_HYPOTHESIS = "the hypothesis of an unfinished induction, {}"


def require_states(fact: Fact, left: Expr, right: Expr) -> None:
    if not is_zero(fact.slack - (right - left)):
        raise Refused(f"'{fact.name}' does not state {show(left)} ≤ {show(right)}")


def require_nonnegative(*terms: Expr) -> None:
    for term in terms:
        if not is_nonnegative(term):
            raise Refused(f"{show(term)} may be negative")


def require_feasible(*candidates: Expr) -> None:
    """Each is a point of X, or a convex combination of such points."""
    for candidate in candidates:
        shares = components(candidate)
        if not (
            all(getattr(point, "feasible", False) for point in shares)
            and all(map(is_nonnegative, shares.values()))
            and is_zero(sum(shares.values()) - 1)
        ):
            raise Refused(f"{show(candidate)} is not known to lie in X")


def require_general(fact: Fact) -> None:
    """Under an induction's hypothesis n is one number, and a fact says nothing of any other n."""
    if any(premise.text == _HYPOTHESIS for premise in fact.basis.premises):
        raise Refused(f"'{fact.name}' rests on the hypothesis of an unfinished induction")


def _require_within(fact: Fact, index: Expr) -> None:
    for limit in fact.basis.limits:
        if not is_nonnegative(limit - index):
            raise Refused(f"'{fact.name}' holds for k ≤ {show(limit)}, not up to {show(index)}")


def square(term: Expr) -> Fact:
    # SymPy would square i or √t into something that looks real.
    require_defined(term)
    return conclude(f"0 ≤ ({show(term)})²", 0, term**2)


def gram(vector: Expr) -> Fact:
    """The square of a norm is an inner product."""
    name = f"‖{show(vector)}‖² in Gram entries"
    return conclude(name, Norm(vector) ** 2, squared(vector), is_equation=True)


def product(first: Fact, second: Fact) -> Fact:
    """The product of two slacks is not negative."""
    return conclude(f"{first.name} × {second.name}", 0, first.slack * second.slack, first, second)


def divided(fact: Fact, floor: Fact, left: Expr, right: Expr) -> Fact:
    """0 < floor.left ≤ f and f·left ≤ f·right give left ≤ right."""
    if not is_positive(floor.left):
        raise Refused(f"'{floor.name}' does not show that {show(floor.right)} is positive")
    require_states(fact, floor.right * left, floor.right * right)
    return conclude(f"{fact.name}, divided by {show(floor.right)}", left, right, fact, floor)


def raised(fact: Fact, exponent: Expr) -> Fact:
    """0 ≤ left ≤ right gives left^e ≤ right^e for e ≥ 0."""
    require_nonnegative(fact.left, exponent)
    name, sides = f"{fact.name}, to the power {show(exponent)}", (fact.left, fact.right)
    return conclude(name, *(side**exponent for side in sides), fact, is_equation=fact.is_equation)


def summed(fact: Fact, count: Expr, weight: Expr = 1) -> Fact:
    """Add up a fact over k = 1..count, with non-negative weights."""
    require_nonnegative(weight)
    _require_within(fact, count)
    left, right = (total(weight * side, count) for side in (fact.left, fact.right))
    return conclude(f"{fact.name}, summed over k", left, right, fact, is_equation=fact.is_equation)


def telescope(term: Expr, count: Expr) -> Fact:
    """Σ (term_k − term_{k−1}) = term_count − term_0."""
    require_defined(term)
    count = sympy.sympify(count, strict=True)
    if count.has(k) or not (count.is_integer and is_positive(count)):
        raise Refused(f"{show(count)} is not a positive number of terms")
    differences = total(term - at_index(term, k - 1), count)
    ends = at_index(term, count) - at_index(term, 0)
    return conclude(f"{show(term)} telescopes", differences, ends, is_equation=True)


def instance(fact: Fact, variable: Expr, value: Expr) -> Fact:
    """A fact at one value of k, of n, or of `any_positive`."""
    value, limits = sympy.sympify(value, strict=True), None
    if variable not in (k, n, any_positive):
        raise Refused(f"'{fact.name}' need not hold for every {show(variable)}")
    has_sign = is_nonnegative if variable == n else is_positive
    if not has_sign(value) or (variable.is_integer and not value.is_integer):
        raise Refused(f"{show(value)} may not be a value of {show(variable)}")
    if variable == n:
        require_general(fact)
    if variable == k and has_free_k(value):
        limits = [limit - (value - k) for limit in fact.basis.limits]
    elif variable == k:
        _require_within(fact, value)
    left, right = (substitute(side, variable, value) for side in (fact.left, fact.right))
    name = f"{fact.name}, at {show(variable)} = {show(value)}"
    return conclude(name, left, right, fact, is_equation=fact.is_equation, limits=limits)


def at_order(fact: Fact, order: Expr) -> Fact:
    """A fact about any p, read for p = 1 or for `high_order`."""
    if order not in (1, high_order):
        raise Refused(f"{show(order)} is not an order")
    left, right = (substitute(side, p, order) for side in (fact.left, fact.right))
    case = FIRST_ORDER if order == 1 else HIGH_ORDER
    return conclude(fact.name, left, right, fact, is_equation=fact.is_equation, adding=[case])


def by_cases(either: Condition, *facts: Fact) -> Fact:
    """One inequality, shown under each of the premise's alternatives in turn."""
    if not facts or len(facts) != len(either.alternatives):
        raise Refused(f"there is not one fact for each case of '{either}'")
    left, right, freed = facts[0].left, facts[0].right, []
    for case, fact in zip(either.alternatives, facts, strict=True):
        require_states(fact, left, right)
        freed.append(conclude(fact.name, left, right, fact, discharged=[case]))
    return conclude("each case in turn", left, right, *freed, adding=[either])


def below_absolute(term: Expr) -> Fact:
    return conclude("t ≤ |t|", term, Abs(term))


def absolute_at_most(above: Fact, below: Fact) -> Fact:
    """t ≤ b and −t ≤ b give |t| ≤ b."""
    require_states(below, -above.left, above.right)
    return conclude(f"{above.name} and {below.name}", Abs(above.left), above.right, above, below)


def between(lower: Fact, upper: Fact) -> tuple[Expr, Fact, Fact]:
    """low ≤ t ≤ high gives a θ ≥ 0, that θ ≤ 1, and that t = θ·low + (1 − θ)·high."""
    low, term, high = lower.left, lower.right, upper.right
    require_states(upper, term, high)
    share = _Share(low, term, high)
    mean = share * low + (1 - share) * high
    return (
        share,
        conclude("θ ≤ 1", share, 1, lower, upper),
        conclude("a mean of the ends", term, mean, lower, upper, is_equation=True),
    )


def induction(left: Expr, right: Expr, base: Fact, step: Callable[[Fact], Fact]) -> Fact:
    """left ≤ right for every n ≥ 0. `step` takes the claim for n to the claim for n + 1."""
    # A new dummy tells this hypothesis from every other, however they print.
    label = Condition(_HYPOTHESIS, sympy.Dummy("n"))
    following = step(conclude("induction hypothesis", left, right, adding=[label]))
    require_general(base)
    for fact, index in ((base, 0), (following, n + 1)):
        require_states(fact, substitute(left, n, index), substitute(right, n, index))
        if fact.basis.limits:
            raise Refused(f"'{fact.name}' does not hold for every k, as the hypothesis does")
    claim = conclude("induction on n", left, right, base, following, discharged=[label])
    require_general(claim)
    return claim
