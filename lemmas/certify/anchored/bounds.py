"""The anchored method's default parameters, and the values of its constants for a given run.

The formulas are those of `lemmas.claims.anchored_constants`, with γ = (3p − 1)/2. D may be any
number that is at least the diameter.
"""

from dataclasses import dataclass
from math import factorial

from flint import fmpq

from instances.arithmetic.numerals import rounded
from instances.arithmetic.reals import (
    ONE,
    Real,
    lower,
    midpoint,
    power,
    precision,
)
from lemmas.certify.anchored.factors import rational_value_of, value_of
from lemmas.certify.anchored.trace import Anchor, AnchoredTrace
from lemmas.certify.variant import Variant, one_step_gains
from lemmas.claims import anchored_constants as symbols
from lemmas.claims.anchored import FACTORS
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
    factors: dict[str, Real]  # under the names that the claims use
    size: Real  # L D^(p+1)

    @staticmethod
    def of(variant: Variant, L: fmpq, D_squared: fmpq, anchor: Anchor) -> "Bounds":
        """Only the rate in rounds has a meaning unless the general proof covers the variant."""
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
        factors = {f"K_{n}": value_of(getattr(symbols, n.upper()), order, values) for n in FACTORS}
        return Bounds(rational_value_of(symbols.GAMMA, order, {}), factors, size * D_squared)

    @property
    def hard_cost(self) -> Real:
        return self.factors["K_hard_cost"]

    @property
    def start(self) -> Real:
        return self.factors["K_start"]

    @property
    def rate_constant(self) -> Real:
        """RATE·L D^(p+1)."""
        return self.factors["K_rate"] * self.size

    def after(self, steps: int) -> Real | None:
        """The bound on the residue that needs T alone. There is none until T exceeds START."""
        beyond = steps - self.start
        return self.rate_constant / power(beyond, self.gamma) if beyond > 0 else None


@precision(64)
def fewest_rounds(trace: AnchoredTrace) -> int:
    """A restart has at least so many rounds, since Λ_k ≤ Λ_1·GROWTH·(k + γ − 1)^γ."""
    anchor, order, (mu, _) = trace.anchor, trace.order, trace.growth
    assert anchor.radius
    assert mu
    gamma, growth = rational_value_of(symbols.GAMMA, order, {}), value_of(symbols.GROWTH, order, {})
    needed = 1 / (mu * anchor.weight * growth * anchor.radius ** (order - 1))
    return max(1, int((lower(power(needed, 1 / gamma)) - gamma + 1).ceil()))


def proved_residue(variant: Variant, L: fmpq, D_squared: fmpq, steps: int) -> Real | None:
    """What the default parameters reach in T subproblems, on every problem with this L and D."""
    return Bounds.of(variant, L, D_squared, choose_anchor(variant.order, L, D_squared)).after(steps)
