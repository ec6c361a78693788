"""Step 3 of Theorem 3.11: a step reaches at most two new entries of z and of y.

S_k is R_k × R_k: the points whose z and y are both 0 after entry k. A cut sets those entries to 0.
Let the derivatives of F at x̄ map into S_k, let the centre c be in S_k, and let X hold the cuts of
its points. Then Φ(x − c) = g + γ‖x − c‖^(p−1)(x − c) with g in S_k, and three things follow.

- Projection keeps S_k, because the cut of a point of X is at least as near to S_k's points.
- Every exact solution x is in S_k: its own cut as test point gives −γ‖x − c‖^(p−1)‖tail‖² ≥ 0.
- A solution within S_k solves the subproblem on all of X, as Φ cannot tell a point from its cut.
"""

from collections.abc import Iterable
from typing import NamedTuple

from instances.arithmetic.reals import Point, Real, Vector
from instances.constructions.hard import HardInstance
from instances.sets import Box, ConvexSet, OrderedBox, Product
from lemmas.certify.replay import replay
from lemmas.certify.trace import Trace
from lemmas.certify.verdict import ClaimResult
from lemmas.lower_bound.polynomials import operator_monomials
from lemmas.lower_bound.structure import settled


class Query(NamedTuple):
    """One step, as the chain sees it. Only x comes from a solver; the rest is recomputed."""

    anchor: Vector  # x̄, where F is expanded
    taylor: Vector  # Φ at x without its regularisation
    x: Point
    F_x: Vector
    residue: Real  # of the subproblem at x, over all of X


def support(x: Vector) -> tuple[int, int]:
    """For z and for y, the position of the last entry that is not exactly 0."""
    d = len(x) // 2
    z, y = (
        max((i for i, x_i in enumerate(block, 1) if not _is_zero(x_i)), default=0)
        for block in (x[:d], x[d:])
    )
    return z, y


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
    """At step k, x̄ is in S_(2k−1), Φ and x_k are in S_2k, and F(x_k) is in S_(2k+1).

    Premises: x_0 = 0, x_k in X, and exact subproblems. A solver rounds x_k, which could hide a
    small leak, so the other three are tested too, for exact zeros. If only x_k strays, it is not
    an exact solution. In the paper: the induction of Step 3.
    """
    if any(hard.problem.start):
        return settled("chain", "not-applicable", "the start is not 0")
    k = 0
    for k, query in enumerate(queries, 1):
        if not hard.problem.X.contains(query.x):
            return settled("chain", "not-applicable", f"x_{k} is outside X", k)
        if leak := _leak(k, "the point of expansion", query.anchor, 2 * k - 1):
            return leak
        if leak := _leak(k, "the model", query.taylor, 2 * k):
            return leak
        if max(support(query.x)) > 2 * k:
            reason = f"x_{k} has support {support(query.x)}, so it is not an exact solution"
            return settled("chain", "not-applicable", reason, k)
        if leak := _leak(k, f"F(x_{k})", query.F_x, 2 * k + 1):
            return leak
    if not k:
        return settled("chain", "not-applicable", "there is no step")
    return settled("chain", "holds", "each x_k and its model are in R_2k × R_2k")


def _leak(step: int, name: str, value: Vector, reach: int) -> ClaimResult | None:
    if max(support(value)) <= reach:
        return None
    d = len(value) // 2
    certain = any(v > 0 or v < 0 for v in (*value[reach:d], *value[d + reach :]))
    reason = f"at step {step}, {name} {'is' if certain else 'may be'} outside R_{reach} × R_{reach}"
    return settled("chain", "violated" if certain else "undecided", reason, step)


def queries_of(trace: Trace) -> list[Query]:
    """The steps of a run of Algorithm 1, whose x̄ and centre are both v_k."""
    return [
        Query(k.before.v, k.move.taylor, k.step.x, k.F_x, k.move.subproblem_sides[0])
        for k in replay(trace, exact=True)
    ]
