"""Step 1 of Theorem 3.11: the derivative of order p − 1 is L-Lipschitz.

Its change is a sum over the entries, of four products each. A product has p + 1 factors, one at
least from y. With |w_i| ≤ S·size_i and |y_i| ≤ size_i/2, all four have the same bound.
"""

from functools import cache, reduce
from typing import NamedTuple

from sympy import Expr, Rational, factorial

from lemmas.proofs.classical import holder
from lemmas.proofs.hard import premises
from lemmas.proofs.hard.goals import CALCULUS
from lemmas.proofs.hard.notation import GAMMA, d, h, link, other, p, penalty, stretch, u, w, y, z
from lemmas.proofs.hard.premises import size
from lemmas.proofs.kernel import Chain, Fact, Proof, proves
from lemmas.proofs.notation import L, anywhere
from lemmas.proofs.rules import (
    absolute_at_most,
    below_absolute,
    gram,
    product,
    raised,
    square,
    summed,
    telescope,
)
from lemmas.proofs.terms import Norm, Total, k, total

_HALF = Rational(1, 2)
_APART = anywhere - other


class _Bounded(NamedTuple):
    """t ≤ b and −t ≤ b."""

    above: Fact
    below: Fact

    @staticmethod
    def of(value: Expr, bound: Expr, *reasons: Fact) -> "_Bounded":
        """The reasons add up to |t| ≤ b."""
        with Chain("a bound on either side") as chain:
            return _Bounded(
                *(
                    chain.derive("|t| ≤ b", signed, bound, below_absolute(signed), *reasons)
                    for signed in (value, -value)
                )
            )

    def times(self, by: "_Bounded") -> "_Bounded":
        value, bound = self.above.left * by.above.left, self.above.right * by.above.right
        with Chain("a product of bounded factors") as chain:
            return _Bounded(
                *(
                    chain.derive(
                        "bound each factor",
                        signed,
                        bound,
                        product(self.above, first).times(_HALF),
                        product(self.below, second).times(_HALF),
                    )
                    for signed, first, second in ((value, by.below, by.above), (-value, *by))
                )
            )

    def to_the(self, exponent: Expr) -> "_Bounded":
        absolute = premises.power_size(self.above.left, exponent)
        bound = raised(absolute_at_most(*self), exponent)
        return _Bounded.of(absolute.left.args[0], bound.right, absolute, bound)


@cache
def calculus() -> list[Proof]:
    proofs = []
    for statement in CALCULUS:
        with Chain(statement.title) as chain:
            chain.start(statement.left)
            chain.equals("differentiate", statement.right)
            proofs.append(chain.finish())
    return proofs


@cache
def _entries(vector: Expr) -> tuple[_Bounded, _Bounded]:
    """|w_k| ≤ S·size_k and |y_k| ≤ size_k/2."""
    here, following, m = z(vector, k), z(vector, k + 1), size(vector, k)
    definition, short_link = premises.size_squared(vector), premises.at_most_one()[0]
    difference = premises.differences(vector)
    with Chain("the size of an entry") as chain:
        unlinked = product(short_link, square(following))
        of_w = chain.derive(
            "w is a difference",
            w(vector, k) ** 2,
            (stretch * m) ** 2,
            difference.times(difference.left + difference.right),
            square(here + link(k) * following).times(stretch**2),
            unlinked.times(2 * stretch**2 * (1 + link(k))),
            square(y(vector, k)).times(4 * stretch**2),
            definition.times(-(stretch**2)),
        )
        of_y = chain.derive(
            "y is part of the size",
            y(vector, k) ** 2,
            m**2 / 4,
            *(square(entry).times(_HALF) for entry in (here, following)),
            definition.times(-_HALF / 2),
        )
    return _rooted(w(vector, k), stretch * m, of_w), _rooted(y(vector, k), m / 2, of_y)


def _rooted(value: Expr, bound: Expr, squares: Fact) -> _Bounded:
    return _Bounded.of(value, bound, premises.root_of_squares(value, bound, squares))


@cache
def _sizes(vector: Expr) -> Fact:
    """Σ size_k² ≤ 4‖v‖², which is ‖A‖ ≤ 2."""
    last = premises.last_entry(vector)
    with Chain("‖A‖ ≤ 2") as chain:
        return chain.derive(
            "each z_i comes at most twice",
            total(size(vector, k) ** 2, d),
            4 * Norm(vector) ** 2,
            summed(premises.size_squared(vector), d),
            telescope(z(vector, k + 1) ** 2, d).times(2),
            last.times(2 * last.left),
            square(z(vector, 1)).times(2),
            premises.inner_product(vector, vector).times(-4),
            gram(vector).times(-4),
        )


def _one_entry(chain: Chain, summand: Expr) -> Fact:
    (w_h, y_h), (w_apart, y_apart), (w_u, y_u) = map(_entries, (h, _APART, u))
    sizes = size(h, k) ** (p - 1) * size(_APART, k) * size(u, k)
    factors = (
        (w_h.to_the(p - 1), y_apart, w_u),
        (w_h.to_the(p - 2), y_h, w_apart, w_u),
        (w_h.to_the(p - 1), w_apart, y_u),
        (y_h.to_the(p - 1), y_apart, y_u),
    )
    first, second, third, fourth = (reduce(_Bounded.times, each) for each in factors)
    scale = factorial(p - 1)
    wide = raised(chain.derive("S ≥ 1", _HALF, stretch), p)
    return chain.derive(
        "four products",
        summand,
        scale * (p + 2) * stretch**p * sizes / 2,
        first.above.times(scale),
        second.above.times(scale * (p - 1)),
        third.below.times(scale),
        fourth.above.times(scale * penalty(k)),
        premises.at_most_one()[1].times(scale * fourth.above.right),
        wide.times(scale * sizes / 2),
    )


@proves("Theorem 3.11, Step 1")
def smooth(chain: Chain) -> None:
    change = premises.top_change(anywhere, other)
    factor = GAMMA * factorial(p - 1) * (p + 2) * stretch**p / 2
    pair, longest = size(_APART, k) * size(u, k), (2 * Norm(h)) ** (p - 1)
    [summand] = (whole.args[0] for whole in change.right.atoms(Total))
    entry = _one_entry(chain, summand)
    largest = chain.derive(
        "one size, against all",
        size(h, k) ** 2,
        4 * Norm(h) ** 2,
        premises.one_of_many(size(h, k) ** 2),
        _sizes(h),
    )
    of_apart, of_u = (raised(_sizes(vector), _HALF) for vector in (_APART, u))
    chain.start(change.left)
    chain.at_most(
        "entry by entry",
        factor * total(size(h, k) ** (p - 1) * pair, d),
        change,
        summed(entry, d).times(GAMMA),
    )
    chain.at_most(
        "take h out",
        factor * longest * total(pair, d),
        summed(raised(largest, (p - 1) / 2), d, pair).times(factor),
    )
    chain.at_most(
        "Cauchy-Schwarz",
        factor * longest * 4 * Norm(_APART) * Norm(u),
        holder(size(_APART, k) ** 2, size(u, k) ** 2, _HALF, d).times(factor * longest),
        of_apart.times(factor * longest * of_u.left),
        of_u.times(factor * longest * of_apart.right),
    )
    chain.at_most("p + 2 ≤ 2p", L * Norm(_APART) * Norm(h) ** (p - 1) * Norm(u))
