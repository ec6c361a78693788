"""What a reach, a cut and a method of the class are. Read this file against Assumption 3.10.

Where a definition says "if", the function takes that condition as a fact and checks its form.
"""

from collections.abc import Mapping, Sequence

from sympy import Expr, Function

from lemmas.proofs.facts import Fact, assume, conclude, given
from lemmas.proofs.goal import Condition
from lemmas.proofs.hard import goals as stated
from lemmas.proofs.hard.notation import (
    anchor,
    centre,
    cut,
    d,
    depth,
    derivative,
    known,
    model,
    outside,
    p,
    reach,
    shift,
    subproblem,
    tail,
    target,
    y,
    z,
)
from lemmas.proofs.hard.premises import constraints
from lemmas.proofs.notation import F, T, anywhere, x
from lemmas.proofs.rules import require_nonnegative, require_states
from lemmas.proofs.terms import Norm, Refused, k, n, total

# 1 at the entries that a cut keeps, and 0 after them.
keep = Function("keep", nonnegative=True)

# The step that the lemmas are about, and the direction of its derivatives.
STEP = n + 1
MOVE = x(STEP) - centre(STEP)


def _require_level(level: Expr) -> None:
    require_nonnegative(level)
    if level.has(k) or not level.is_integer:
        raise Refused(f"{level} is not a fixed position")


def _require_for_steps(fact: Fact, steps: Expr | None) -> None:
    if any(limit != steps for limit in fact.basis.limits):
        raise Refused(f"'{fact.name}' holds for too few k")


def beyond(first: Expr, second: Expr, level: Expr) -> Expr:
    """The term k of the inner product of two tails."""
    i = level + k
    return z(first, i) * z(second, i) + y(first, i) * y(second, i)


# Reach.


def zeros_beyond(vector: Expr, bound: Fact) -> tuple[Fact, Fact]:
    """If reach(v) ≤ m, the entries after m are 0."""
    _require_level(level := bound.right)
    require_states(bound, reach(vector), level)
    of_z, of_y = (
        given("beyond its reach", stated.INSTANCE, entry(vector, level + k), 0, True, None, [bound])
        for entry in (z, y)
    )
    return of_z, of_y


def tail_squared(vector: Expr, level: Expr) -> Fact:
    _require_level(level)
    squares = total(beyond(vector, vector, level), d)
    return given("the tail's norm", stated.INSTANCE, tail(vector, level) ** 2, squares, True)


def part_of_norm(vector: Expr, level: Expr) -> Fact:
    _require_level(level)
    squares = total(beyond(vector, vector, level), d)
    return assume("a tail is part of its vector", squares, Norm(vector) ** 2)


def within(vector: Expr, level: Expr, no_tail: Fact) -> Fact:
    """If the tail after m is 0, then reach(v) ≤ m."""
    require_states(no_tail, tail(vector, level) ** 2, 0)
    return given("no tail", stated.INSTANCE, reach(vector), level, sources=[no_tail])


def _as_far_as(
    name: str, premise: Condition, term: Expr, members: Sequence[Expr], bounds: Sequence[Fact]
) -> Fact:
    """For a term that is at most the greatest of the members: their common bound is its bound."""
    level = bounds[0].right
    _require_level(level)
    for member, bound in zip(members, bounds, strict=True):
        require_states(bound, member, level)
    return given(name, premise, term, level, sources=bounds)


# Cuts.


def cut_entries(point: Expr, level: Expr) -> tuple[Fact, Fact, Fact, Fact]:
    """z and y of the cut, and that its mask is at most 1 and falls."""
    kept = cut(point, level)
    mask = keep(kept, k)
    return (
        given("a cut", stated.INSTANCE, z(kept, k), mask * z(point, k), True),
        given("a cut", stated.INSTANCE, y(kept, k), mask * y(point, k), True),
        given("a cut's mask", stated.INSTANCE, mask, 1),
        given("a cut's mask", stated.INSTANCE, keep(kept, k + 1), mask),
    )


def member(vector: Expr, met: Mapping[str, Fact]) -> Fact:
    """A vector that meets every constraint is in X."""
    for name, (left, right, steps) in constraints(vector).items():
        require_states(met[name], left, right)
        _require_for_steps(met[name], steps)
    return given("in X", stated.INSTANCE, outside(vector), 0, sources=list(met.values()))


def _tested_at_cut(premise: Condition, field: Expr, point: Expr, level: Expr, inside: Fact) -> Fact:
    """⟨Φ, x − x′⟩ ≤ 0 for x′ in X. If x′ is a cut of x, then x − x′ is x's tail."""
    _require_level(level)
    require_states(inside, outside(cut(point, level)), 0)
    product = total(beyond(field, point, level), d)
    return given("the cut as a test point", premise, product, 0, sources=[inside])


# The method.


def start() -> Fact:
    return given("x_0 = 0", stated.FROM_ZERO, reach(x(0)), 0)


def projection(level: Expr, inside: Fact) -> Fact:
    field = anchor(STEP) - x(0) - shift(STEP)
    return _tested_at_cut(stated.ANCHOR, field, anchor(STEP), level, inside)


def exact_step(level: Expr, inside: Fact) -> Fact:
    return _tested_at_cut(stated.EXACT, subproblem(x(STEP), STEP), x(STEP), level, inside)


def respects_zeros() -> tuple[Fact, Fact]:
    """For s and for u."""
    first, second = (
        given("it respects zeros", stated.RESPECTS_ZEROS, reach(vector(STEP)), known(n))
        for vector in (shift, target)
    )
    return first, second


def centre_reach(of_anchor: Fact) -> Fact:
    require_states(of_anchor, reach(anchor(STEP)), known(n))
    bound = reach(centre(STEP)), known(n)
    return given("it respects zeros", stated.RESPECTS_ZEROS, *bound, sources=[of_anchor])


def model_reach(of_each: Fact) -> Fact:
    """g combines the derivatives of every order p − e, and only `BELOW_P` speaks of e."""
    level, each = of_each.right, derivative(anchor(STEP), MOVE, p - depth)
    require_states(of_each, reach(each), level)
    if level.has(depth) or any(v.has(depth) for one in of_each.basis.premises for v in one.values):
        raise Refused(f"'{of_each.name}' is not about every order")
    every = conclude(of_each.name, reach(each), level, of_each, discharged=[stated.BELOW_P])
    return _as_far_as("a combination", stated.MODEL, reach(model(STEP)), [reach(each)], [every])


def first_known(*bounds: Fact) -> Fact:
    members = reach(x(0)), reach(F(x(0)))
    return _as_far_as("the definition of K", stated.RESPECTS_ZEROS, known(0), members, bounds)


def next_known(*bounds: Fact) -> Fact:
    members = known(n), reach(x(STEP)), reach(F(x(STEP))), reach(model(STEP))
    return _as_far_as("the definition of K", stated.RESPECTS_ZEROS, known(STEP), members, bounds)


def up_to_horizon() -> Fact:
    return assume("k ≤ T", k, T, steps=T)


def output_reach(of_start: Fact, of_iterates: Fact) -> Fact:
    _require_for_steps(of_iterates, T)
    members, bounds = (reach(x(0)), reach(x(k))), (of_start, of_iterates)
    return _as_far_as("a mean of iterates", stated.OUTPUT, reach(anywhere), members, bounds)


def confined() -> Fact:
    return given("x is confined", stated.CONFINED, reach(anywhere), 2 * T)
