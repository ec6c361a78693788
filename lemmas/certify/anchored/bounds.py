"""The anchored method's three claims, as the two sides of each at one prefix of a run.

N rounds are finished after T subproblems, and γ = (3p − 1)/2. The factors come from
`lemmas.claims.anchored_constants`. D may be any number that is at least the diameter.
"""

from dataclasses import dataclass
from math import factorial

from flint import fmpq

from instances.arithmetic.numerals import rounded
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Real,
    add,
    maximum,
    midpoint,
    norm_squared,
    power,
    precision,
    scale,
    subtract,
    tame,
)
from lemmas.certify.anchored.factors import rational_value_of, value_of
from lemmas.certify.anchored.rounds import Pair, Round
from lemmas.certify.anchored.trace import Anchor
from lemmas.certify.variant import Variant, one_step_gains
from lemmas.certify.verdict import Sides
from lemmas.claims import anchored_constants as symbols
from lemmas.claims.constants import M, c, delta, evaluate

DEFAULT_SCALE, DEFAULT_SIGMA, _DEFAULT_SLACK = (
    midpoint(evaluate(symbols.DEFAULTS[name])) for name in (symbols.eta, symbols.sigma, symbols.t)
)


@precision(128)
def choose_anchor(
    order: int, L: fmpq, D_squared: fmpq, eta: fmpq = DEFAULT_SCALE, sigma: fmpq = DEFAULT_SIGMA
) -> Anchor:
    """Λ_1 = η p!/(L D^(p−1)) and τ = t D², as short numbers."""
    D_squared = D_squared or ONE
    weight = eta * factorial(order) / (L * power(D_squared, fmpq(order - 1, 2)))
    return Anchor(rounded(weight, 6), sigma, rounded(_DEFAULT_SLACK * D_squared, 6))


@dataclass(frozen=True)
class Bounds:
    gamma: fmpq
    round_cost: Real
    hard_cost: Real
    cost: Real
    start: Real
    first_residue: Real  # ROUND_RATE·L D^(p+1)

    @staticmethod
    def of(variant: Variant, L: fmpq, D_squared: fmpq, anchor: Anchor) -> "Bounds":
        """The general proof must cover the variant."""
        order, D_squared = variant.order, D_squared or ONE
        size = L * power(D_squared, fmpq(order - 1, 2))
        values = {
            M: variant.regularization,
            delta: variant.inexactness,
            c: min(one_step_gains(variant)),
            symbols.eta: anchor.weight * size / factorial(order),
            symbols.sigma: anchor.sigma,
            symbols.t: anchor.slack / D_squared,
        }
        costs = symbols.ROUND_COST, symbols.HARD_COST, symbols.COST, symbols.START
        round_cost, hard_cost, cost, start = (value_of(each, order, values) for each in costs)
        first_residue = value_of(symbols.ROUND_RATE, order, values) * size * D_squared
        gamma = rational_value_of(symbols.GAMMA, order, {})
        return Bounds(gamma, round_cost, hard_cost, cost, start, first_residue)

    def count(self, steps: int, rounds: int) -> Sides:
        """T ≤ ROUND_COST·N + HARD_COST·(N + γ), where N counts an unfinished round too.

        Premises: smoothness and monotonicity.
        """
        bound = self.round_cost * rounds + self.hard_cost * (rounds + self.gamma)
        return Sides(fmpq(steps), bound)

    def rate(self, residue: Real, steps: int, rounds: int) -> Sides:
        """res(z_N) ≤ ROUND_RATE·L D^(p+1) n^(−γ), for n = N and for n = (T − START)/COST.

        Premises: smoothness and monotonicity.
        """
        least = maximum(fmpq(rounds), (steps - self.start) / self.cost)
        return Sides(residue, self.first_residue / power(least, self.gamma))

    @property
    def rate_constant(self) -> Real:
        """RATE·L D^(p+1)."""
        return self.first_residue * power(self.cost, self.gamma)

    def after(self, steps: int) -> Real | None:
        """The bound on the residue that needs T alone. There is none until T exceeds START."""
        beyond = steps - self.start
        return self.rate_constant / power(beyond, self.gamma) if beyond > 0 else None


def proved_residue(variant: Variant, L: fmpq, D_squared: fmpq, steps: int) -> Real | None:
    """What the default parameters reach in T subproblems, on every problem with this L and D."""
    return Bounds.of(variant, L, D_squared, choose_anchor(variant.order, L, D_squared)).after(steps)


@dataclass
class Descent:
    """The sums of the descent inequality, over the finished rounds."""

    travel: Real = ZERO  # Σρ_k²/β_k²
    slack: fmpq = ZERO  # Στ_k

    def after(self, last: Round, pair: Pair) -> Sides:
        """‖Λw + z − x_0‖² + 2Λ(1 + 1/β)ε + (1 − σ²) Σρ_k²/β_k² ≤ ‖z − x_0‖² + Στ_k.

        Premise: monotonicity, between each z_k and the next.
        """
        self.travel = tame(self.travel + pair.travel / last.beta**2)
        self.slack += last.slack
        offset = subtract(pair.z, last.run.problem.start)
        left = (
            norm_squared(add(scale(last.weight, pair.w), offset))
            + 2 * last.weight * (1 + 1 / last.beta) * pair.epsilon
            + (1 - last.run.anchor.sigma**2) * self.travel
        )
        return Sides(left, norm_squared(offset) + self.slack)
