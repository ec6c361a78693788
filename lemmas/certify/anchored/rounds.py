"""One round of the anchored method, exactly: its schedule, its problem, and the test that ends it.

    y = (1 − β_k) z_(k−1) + β_k x_0        u = y − β_k Λ_(k−1) w_(k−1)        α = β_k Λ_k

The round is Algorithm 1 on G(x) = F(x) + (x − y)/α from the projection of u.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from flint import fmpq

from instances.arithmetic.reals import (
    Point,
    Real,
    Vector,
    add,
    distance_squared,
    midpoints,
    norm_squared,
    scale,
    subtract,
)
from instances.problem import Known, Problem
from lemmas.certify.anchored.factors import rational_value_of
from lemmas.certify.anchored.pull import Pulled
from lemmas.certify.anchored.trace import AnchoredTrace, RoundEnd
from lemmas.certify.legality import Move
from lemmas.certify.trace import Step, Trace
from lemmas.certify.verdict import Sides
from lemmas.claims import anchored_constants as constants


class Pair(NamedTuple):
    """A point z of X, and a vector w that stands for F(z) plus a normal vector."""

    z: Point
    w: Vector
    epsilon: Real  # the largest ⟨F(z) − w, z − x⟩ over x in X
    error: Real  # Δ² = ‖αw + z − y‖² + 4αε
    travel: Real  # ρ² = ‖z − u‖²


@lru_cache(maxsize=4096)
def _schedule(order: int, number: int) -> tuple[fmpq, fmpq]:
    values = {constants.k: fmpq(number)}
    beta = rational_value_of(constants.BETA, order, values)
    return beta, rational_value_of(constants.SLACK_SHARE, order, values)


@dataclass(frozen=True)
class Round:
    run: AnchoredTrace  # for its problem and its parameters
    number: int
    weight: fmpq  # Λ_k
    y: Point
    u: Point

    @staticmethod
    def first(run: AnchoredTrace) -> "Round":
        return Round(run, 1, run.anchor.weight, run.problem.start, run.problem.start)

    def following(self, end: RoundEnd) -> "Round":
        beta, _ = _schedule(self.run.order, self.number + 1)
        y = add(scale(1 - beta, end.x), scale(beta, self.run.problem.start))
        u = subtract(y, scale(beta * self.weight, end.w))
        weight = self.weight / (1 - beta)
        return Round(self.run, self.number + 1, weight, midpoints(y), midpoints(u))

    @property
    def beta(self) -> fmpq:
        return _schedule(self.run.order, self.number)[0]

    @cached_property
    def alpha(self) -> fmpq:
        return self.beta * self.weight

    @cached_property
    def slack(self) -> fmpq:
        """τ_k."""
        return self.run.anchor.slack * _schedule(self.run.order, self.number)[1]

    @cached_property
    def G(self) -> Pulled:
        return Pulled(self.run.problem.F, self.y, self.alpha)

    @cached_property
    def problem(self) -> Problem:
        """Its start u may lie outside X. A run of Algorithm 1 begins at the projection."""
        return replace(self.run.problem, F=self.G, start=self.u, known=Known())

    def inner(self, steps: Sequence[Step] = ()) -> Trace:
        return Trace(self.problem, self.run.variant, self.run.lipschitz, steps)

    def pair(self, z: Point, w: Vector, F_z: Vector) -> Pair:
        epsilon = self.run.problem.X.residue(subtract(F_z, w), z)
        e = add(scale(self.alpha, w), subtract(z, self.y))
        error = norm_squared(e) + 4 * self.alpha * epsilon
        return Pair(z, w, epsilon, error, distance_squared(z, self.u))

    def own_pair(self, move: Move, F_x: Vector) -> Pair:
        """The pair that a step offers: z = x and w = F(x) − G_v(x)."""
        return self.pair(move.x, subtract(F_x, move.model), F_x)

    def may_end(self, pair: Pair) -> Sides:
        """Δ² ≤ σ²ρ² + β²τ_k, for the pair that ends the round."""
        return Sides(pair.error, self.must_end(pair).large + self.beta**2 * self.slack)

    def must_end(self, pair: Pair) -> Sides:
        """Δ² ≤ σ²ρ², for a step's own pair. The room up to `may_end` absorbs rounding."""
        return Sides(pair.error, self.run.anchor.sigma**2 * pair.travel)

    def last_subproblem(self, move: Move) -> Sides:
        """Step 3 of Algorithm 1, for the last step. It may miss by as much as the test allows.

        Otherwise a round that starts almost on G's solution would need ever more digits.
        """
        residue, allowance = move.subproblem_sides
        return Sides(residue, allowance + self.beta**2 * self.slack / (4 * self.alpha))
