"""Algorithm 2's settings, and the two formulas for its T_inner."""

from dataclasses import dataclass

from flint import fmpq

from instances.arithmetic.numerals import exact_text, integer, positive
from instances.arithmetic.reals import ONE, midpoint
from instances.errors import MAX_STEPS
from instances.reading.tables import Table, choice
from instances.sets import ConvexSet
from lemmas.certify.variant import printed_constants
from lemmas.claims.constants import Constants, evaluate

KINDS = ("uniform", "local", "residue")


@dataclass(frozen=True)
class Restart:
    """`uniform` restarts from the average. `local` and `residue` restart from the last iterate."""

    kind: str
    mu: fmpq | None = None
    length: int | None = None
    shrink: fmpq | None = None  # of the anchored method's bound on ‖x_0 − x*‖, at each restart

    @property
    def output(self) -> str:
        return "average" if self.kind == "uniform" else "last"

    def growth_order(self, order: int) -> int:
        """The k for which the restart's theorem needs growth like μ‖x − x*‖^(k+1)."""
        return order if self.kind == "uniform" else 1

    def describe(self) -> dict[str, object]:
        table = {"kind": self.kind, "mu": self.mu and exact_text(self.mu), "length": self.length}
        table["shrink"] = self.shrink and exact_text(self.shrink)
        return {key: value for key, value in table.items() if value is not None}


def read_restart(value: object) -> Restart:
    table = Table(value, ("kind", "mu", "length"))
    kind = table.need("kind", lambda word: choice(word, KINDS))
    length = table.get("length", lambda count: integer(count, 1, MAX_STEPS**3))
    return Restart(kind, table.get("mu", positive), length or (1 if kind == "local" else None))


def _inner_steps(constants: Constants, order: int, kappa: fmpq, extra_squared: fmpq) -> int:
    """⌈(restart·κ·extra)^(2/(p+1))⌉, in integers."""
    target = (midpoint(evaluate(constants.restart**2)) * kappa**2 * extra_squared).ceil()
    root = target.root(order + 1)
    return max(1, int(root) + int(root ** (order + 1) < target))


def proof_length(constants: Constants, order: int, kappa: fmpq) -> int:
    """T_inner as the proof of Theorem 3.2 has it."""
    return _inner_steps(constants, order, kappa, ONE)


def printed_lengths(X: ConvexSet, order: int, kappa: fmpq) -> range:
    """What the T_inner that Algorithm 2 prints, with D^(p−1), can be where D is an interval."""
    least, most = (
        _inner_steps(printed_constants(order), order, kappa, squared ** (order - 1))
        for squared in X.diameter_squared()
    )
    return range(least, most + 1)


def printed_length(X: ConvexSet, order: int, kappa: fmpq) -> int:
    return printed_lengths(X, order, kappa)[0]
