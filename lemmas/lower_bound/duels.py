"""The certificate of a duel, from the finished problem, the points asked, the output and a witness.

It holds for the whole space, and trusts nothing about how the directions or the witness were found.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpq

from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Real,
    Vector,
    dot,
    height_bits,
    lower,
    norm,
    power,
    precision,
    subtract,
    upper,
)
from instances.constructions import hidden
from instances.operators.chain import ChainOperator
from instances.problem import Problem
from instances.sets import Ball
from lemmas.certify.verdict import ClaimResult, Tally
from lemmas.claims.lower import CLAIMS, ILL_CONDITIONED, floor
from lemmas.lower_bound.brackets import Bracket


class Uncertified(ArithmeticError):
    """The finished problem is not what a duel promises. That is never the method's fault."""


@dataclass(frozen=True)
class Finished:
    """The k-th point of `asked` was answered from the first k directions of the problem's chain."""

    problem: Problem
    order: int
    lipschitz: fmpq
    calls: int  # that the method was allowed
    asked: Sequence[Vector]
    x: Point
    witness: Point

    @property
    def F(self) -> ChainOperator:
        assert isinstance(self.problem.F, ChainOperator)
        return self.problem.F

    @property
    def X(self) -> Ball:
        assert isinstance(self.problem.X, Ball)
        return self.problem.X

    @property
    def diameter(self) -> fmpq:
        return 2 * self.X.radius

    def floor(self, claim: str) -> Real:
        return floor(CLAIMS[claim], p=self.order, L=self.lipschitz, D=self.diameter, Q=self.calls)


class Certificate(NamedTuple):
    bound: Real  # on the output's gap, residue or distance from x*, from below
    floor: Real  # what the theorem promises for it
    claim: ClaimResult  # floor ≤ bound


def _require(condition: object, what: str) -> None:
    if not condition:
        raise Uncertified(f"it is not certified that {what}")


def below_the_residue(duel: Finished, at: Point) -> Bracket:
    """⟨F(at), x − witness⟩, and the residue, which is at least the gap of a monotone F."""
    low = dot(duel.F.value(at), subtract(duel.x, duel.witness))
    return Bracket(lower(low), upper(duel.X.residue(duel.F.value(duel.x), duel.x)))


def _gap(duel: Finished) -> tuple[Bracket, Real]:
    _require(duel.F.modulus() is not None, "F is monotone")
    return below_the_residue(duel, duel.witness), duel.floor("oracle-lower-bound")


def _residue(duel: Finished) -> tuple[Bracket, Real]:
    _require(is_minty_point(duel.F, duel.X, duel.problem.known.solution), "x* is a Minty solution")
    return below_the_residue(duel, duel.x), duel.floor("minty-lower-bound")


def is_minty_point(F: ChainOperator, X: Ball, star: Point | None) -> bool:
    """Whether it is certain that F(x*) = 0 and ⟨F(x), x − x*⟩ ≥ 0 for all x, for a chain of gates.

    Let κ be the least of the s_i = ⟨u_i, x*⟩, less the point where g ends. If each s_i is beyond
    f's end and within κ of f's start, then (f(b) − g(a))(b − s_i) ≥ κ(g(a) − g(b)) for all a and b.
    Over the chain the right sides add up to κ(1 − g(t_n)), which is at least 0.
    """
    links, f, g = F.links, F.links.f, F.links.g
    if not (
        star
        and X.contains(star)
        and (links.kind, links.slope, links.inflow) == ("gates", ZERO, ONE)
    ):
        return False
    s = [lower(s_i) for s_i in F.directions.coordinates(star)]  # exact, as x* is
    rise = f.bounds(0) == g.bounds(0) == (ZERO, ONE) and f(f.end) == g(g.end) == 1
    return bool(rise and min(s) >= f.end and max(s) - f.start <= min(s) - g.end)


def _distance(duel: Finished) -> tuple[Bracket, Real]:
    """The witness is within ‖F‖/m of the root of an F with modulus m, and that root is x*."""
    known, order, modulus = duel.problem.known, duel.order, duel.F.modulus() or ZERO
    mu = known.mu if known.mu and known.mu_order == order else ZERO
    _require(0 < mu * duel.diameter ** (order - 1) <= modulus, "F is uniformly monotone with μ")
    error = norm(duel.F.value(duel.witness)) / modulus
    _require(norm(subtract(duel.witness, duel.X.center())) + error <= duel.X.radius, "x* is in X")
    # A duel with a smaller κ than the theorem asks for shows more than the theorem does.
    limit = floor(ILL_CONDITIONED, p=order, Q=duel.calls)
    _require(duel.lipschitz / mu <= limit, "κ is within the theorem's")
    R = upper(norm(subtract(duel.witness, duel.problem.start)) + error)
    apart = norm(subtract(duel.x, duel.witness))
    least = power(floor(CLAIMS["uniform-lower-bound"], p=order, R=R), fmpq(1, order + 1))
    return Bracket(lower(apart - error), upper(apart + error)), least


class Setting(NamedTuple):
    """A class of problems: its ledger claim, its hard chain, and what measures an output in it."""

    claim: str
    measure: str
    design: Callable[[int, int], hidden.Design]
    sides: Callable[[Finished], tuple[Bracket, Real]]


SETTINGS = {
    "monotone": Setting("oracle-lower-bound", "gap", hidden.monotone, _gap),
    "minty": Setting("minty-lower-bound", "residue", hidden.minty, _residue),
    "uniformly-monotone": Setting(
        "uniform-lower-bound", "distance from x*", hidden.uniformly_monotone, _distance
    ),
}


def certify(setting: Setting, duel: Finished) -> Certificate:
    F, margin = duel.F, duel.F.links.margin
    _require(len(duel.asked) <= duel.calls, "the method kept to its calls")
    with precision(min(height_bits(duel.x), 4_000) + 256):
        for k, x in enumerate(duel.asked):
            with precision(4_000):
                hidden_from = F.directions.coordinates(x)[k:]
            # Below the margin f and g are flat, so no term with a later direction enters.
            _require(all(t < margin for t in hidden_from), f"F agrees with answer {k + 1}")
        for order, L in (*duel.problem.known.lipschitz.items(), (duel.order, duel.lipschitz)):
            least = F.lipschitz(order)
            _require(least is not None and least <= L, f"L bounds derivative {order} of F")
        _require(duel.X.contains(duel.witness), "the witness is in X")
        bound, promised = setting.sides(duel)
        tally = Tally()
        tally.add(duel.calls, bound.at_least(promised))
        return Certificate(bound.low, promised, tally.result(setting.claim, None))
