"""Step 3 of Theorem 3.11, on one instance or run: a step reaches at most two new entries.

S_k is R_k × R_k: the points whose z and y are both 0 after entry k. A cut sets those entries to 0.
A step solves the subproblem of Φ(x) = g(x) + γ‖x − c‖^(p−1)(x − c) + μ(x − u), where g combines
the derivatives of F at x̄. Let g map into S_k, let c and u be in S_k, and let X hold the cuts of
its points. Then three things follow.

- Projection keeps S_k, because the cut of a point of X is at least as near to S_k's points.
- Its own cut as test point gives x a residue of at least (γ‖x − c‖^(p−1) + μ)‖tail‖². So every
  exact solution is in S_k.
- A solution within S_k solves the subproblem on all of X, as Φ cannot tell a point from its cut.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from instances.arithmetic.numerals import decimal_text
from instances.arithmetic.reals import (
    ZERO,
    Point,
    Real,
    Vector,
    balls,
    norm_squared,
    precision,
    subtract,
)
from instances.constructions.hard import HardInstance
from instances.errors import InputError
from instances.sets import Box, ConvexSet, OrderedBox, Product
from lemmas.certify.anchored.replay import InnerStep, replay_rounds
from lemmas.certify.methods import method_of
from lemmas.certify.perseus.replay import Prefix, replay
from lemmas.certify.trace import Trace
from lemmas.certify.verdict import ClaimResult
from lemmas.claims.perseus import SUBPROBLEM
from lemmas.lower_bound.polynomials import operator_monomials
from lemmas.lower_bound.structure import settled


class Query(NamedTuple):
    """One step, as the chain sees it. Only x comes from a solver; the rest is recomputed."""

    anchor: Vector  # x̄, where F is expanded
    taylor: Vector  # g(x)
    x: Point
    F_x: Vector
    residue: Real  # of the subproblem at x, over all of X
    stiffness: Real  # γ‖x − c‖^(p−1) + μ
    centers: tuple[Vector, ...]  # c, and u if there is one


def support(x: Vector) -> tuple[int, int]:
    """For z and for y, the position of the last entry that is not exactly 0."""
    d = len(x) // 2
    z, y = (
        max((i for i, x_i in enumerate(block, 1) if not _is_zero(x_i)), default=0)
        for block in (x[:d], x[d:])
    )
    return z, y


def _level(*vectors: Vector) -> int:
    """The least k for which S_k is sure to hold them all."""
    return max(max(support(vector)) for vector in vectors)


def _tail(x: Vector, k: int) -> Vector:
    d = len(x) // 2
    return [*x[k:d], *x[d + k :]]


def cut(x: Vector, k: int) -> list[Real]:
    d = len(x) // 2
    return [x_i if i % d < k else ZERO for i, x_i in enumerate(x)]


def _is_zero(x: Real) -> bool:
    """For a ball around 0, both x == 0 and x != 0 are False."""
    return bool(x == 0)


def holds_its_cuts(X: ConvexSet) -> bool:
    """True only if X is sure to hold every cut of each of its points."""
    if isinstance(X, Product):
        return all(map(holds_its_cuts, X.factors))
    if isinstance(X, OrderedBox):
        return bool(X.floor == 0)
    return isinstance(X, Box) and all(a <= 0 <= b for a, b in zip(X.lower, X.upper, strict=True))


def check_derivatives(hard: HardInstance) -> ClaimResult:
    """For every k, x̄ in S_k, h and j < p, ∇^jF(x̄)[h]^j is in S_(k+1); and X holds its cuts.

    No premises. A monomial of degree m in the entries after k has a non-zero derivative on S_k
    of order m and of no lower one, so the size of its coefficient plays no part. In the paper: the
    first claim of Step 3.
    """
    for position, monomials in enumerate(operator_monomials(hard)):
        # Entry i must stay 0 for every k ≤ i − 2, and the largest k asks the most.
        k = position % hard.dimension - 1
        order = min((m.degree_beyond(k) for m in monomials), default=hard.order)
        if k >= 0 and order < hard.order:
            name = hard.variables[position]
            reason = f"on R_{k} × R_{k}, F's derivative of order {order} reaches {name}"
            return settled("chain", "violated", reason)
    if not holds_its_cuts(hard.problem.X):
        return settled("chain", "undecided", "setting a tail to 0 may lead out of X")
    return settled("chain", "holds", "no derivative of order below p skips an entry")


def check_steps(hard: HardInstance, queries: Iterable[Query]) -> ClaimResult:
    """Each step gains at most one entry on x̄, and F at most one on x_k. So x_k is in S_2k.

    Each vector is held to the supports that the run really had, which are far below 2k. A solver
    rounds x_k, which could hide a small leak, so the model and F are tested too, for exact zeros.
    Premises: x_0 = 0, x_k in X, and exact subproblems. In the paper: the induction of Step 3.
    """
    if any(hard.problem.start):
        return settled("chain", "not-applicable", "the start is not 0")
    steps = list(queries)
    if not steps:
        return settled("chain", "not-applicable", "there is no step")
    found = next(filter(None, _faults(hard, steps)), None)
    note = "each step gains at most one entry on x̄, and F at most one on x_k"
    return found or settled("chain", "holds", note)


def _faults(hard: HardInstance, steps: list[Query]) -> Iterator[ClaimResult | None]:
    at_start = hard.problem.F.value(hard.problem.start)
    yield _leak(1, "F(x_0)", at_start, 1)
    known = _level(at_start)
    for k, query in enumerate(steps, 1):
        if not hard.problem.X.contains(query.x):
            yield settled("chain", "not-applicable", f"x_{k} is outside X", k)
        yield _leak(k, "the point of expansion", query.anchor, known)
        yield from (_leak(k, "a centre", center, known) for center in query.centers)
        yield _leak(k, "the model", query.taylor, _level(query.anchor) + 1)
        yield _stray(k, query, max(_level(query.anchor) + 1, _level(*query.centers)))
        yield _leak(k, f"F(x_{k})", query.F_x, _level(query.x) + 1)
        known = max(known, _level(query.x, query.F_x, query.taylor))
    yield from _growth_at_cuts(hard, len(steps), steps[-1].x)


def _growth_at_cuts(hard: HardInstance, step: int, x: Point) -> Iterator[ClaimResult | None]:
    """In a run z is ahead of y, which hides some leaks. The cuts of its last point have no lag."""
    everywhere = balls(hard.problem.X.center())
    for k in range(_level(x) + 1):
        with precision(256):
            value = hard.problem.F.taylor(balls(cut(x, k)), hard.order - 1).value(everywhere)
        yield _leak(step, f"the model at the cut of x_{step} after entry {k}", value, k + 1)


def _leak(step: int, name: str, value: Vector, reach: int) -> ClaimResult | None:
    if _level(value) <= reach:
        return None
    certain = any(v > 0 or v < 0 for v in _tail(value, reach))
    reason = f"at step {step}, {name} {'is' if certain else 'may be'} outside R_{reach} × R_{reach}"
    return settled("chain", "violated" if certain else "undecided", reason, step)


def _stray(step: int, query: Query, reach: int) -> ClaimResult | None:
    """A point outside the subspace never holds. Only its residue can clear the theorem."""
    if _level(query.x) <= reach:
        return None
    residue, due = query.residue, query.stiffness * norm_squared(_tail(query.x, reach))
    where = f"x_{step} is outside R_{reach} × R_{reach}, with residue {decimal_text(residue, 3)}"
    if residue <= 0 or residue < due:
        reason = f"{where}, where leaving must cost {decimal_text(due, 3)}"
        return settled("chain", "violated", reason, step)
    if residue > 0:
        return settled("chain", "not-applicable", f"{where}, so it is not an exact solution", step)
    return settled("chain", "undecided", f"{where}, which may be 0", step)


def queries_of(trace: Trace) -> list[Query]:
    if not (read := _QUERIES.get(method_of(trace).name)):
        raise InputError(f"trace: the chain is checked only on runs of {' and '.join(_QUERIES)}")
    return list(read(trace))


def _query(trace: Trace, k: Prefix) -> Query:
    """Algorithm 1's x̄ and centre are both v_k."""
    v, residue = k["v"], k.sides(SUBPROBLEM)[0].small
    stiffness = trace.variant.regularization * trace.order * k.stiffness
    return Query(v, k["expansion"], k.step.x, k.F_x, residue, stiffness, (v,))


def _inner_query(trace: Trace, step: InnerStep) -> Query:
    """A round's model is F's, plus the pull (x − y)/α."""
    query, F = _query(trace, step.k), trace.problem.F
    return query._replace(
        taylor=F.taylor(query.anchor, trace.order - 1).value(subtract(query.x, query.anchor)),
        F_x=F.value(query.x),
        stiffness=query.stiffness + 1 / step.round.alpha,
        centers=(query.anchor, step.round.y),
    )


_QUERIES: dict[str, Callable[[Any], Iterator[Query]]] = {
    "perseus": lambda trace: (_query(trace, k) for k in replay(trace, exact=True)),
    "anchored": lambda trace: (_inner_query(trace, k) for k in replay_rounds(trace, exact=True)),
}
