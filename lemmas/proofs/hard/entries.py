"""What is known of a point's entries on each block, and sums that use it."""

from collections.abc import Sequence
from functools import cache

from sympy import Expr

from lemmas.proofs.hard import premises
from lemmas.proofs.hard.chain_premises import zeros_beyond
from lemmas.proofs.hard.notation import HEIGHTS, d, stretch, w, z
from lemmas.proofs.hard.premises import BLOCKS
from lemmas.proofs.hard.rules import rewritten
from lemmas.proofs.kernel import Chain, Fact
from lemmas.proofs.normal_form import is_nonnegative
from lemmas.proofs.notation import T
from lemmas.proofs.rules import instance, summed, telescope
from lemmas.proofs.terms import Total, at_index, k, total

# For each block, the equations that hold on it.
Table = Sequence[Sequence[Fact]]


def at(fact: Fact, index: Expr) -> Fact:
    return instance(fact, k, index)


def as_equation(fact: Fact, right: Expr) -> Fact:
    """The same equation, with its right side written another way."""
    with Chain(fact.name) as chain:
        chain.start(fact.left)
        return chain.equals(fact.name, right, fact)


def w_from_z(point: Expr, of_z: Fact, offset: Expr, value: Expr) -> Fact:
    """w at entry offset + k, from an equation for z there."""
    difference = at(premises.differences_on_X(point), offset + k)
    return as_equation(rewritten(difference, of_z, at(of_z, k + 1)), value)


def by_kind(first: Fact, middle: Fact, dead: Fact) -> Table:
    """From equations for entry 1, for entry k + 1 ≤ 4T, and for entry 4T + k."""
    return [[first], [middle], [at(middle, k + 2 * T - 1)], [dead]]


def _by_height(height: Expr, inside: Sequence[Fact], after: Sequence[Fact]) -> Table:
    """From equations for entry k ≤ height, and for entry height + k."""
    return [
        [at(fact, index) for fact in inside]
        if is_nonnegative(height - at_index(index, count))
        else [at(fact, index - height) for fact in after]
        for index, count in BLOCKS
    ]


@cache
def named_w(point: Expr) -> tuple[Fact, Fact]:
    stairs, after = premises.named_z(point)
    ones = w_from_z(point, stairs, 0, 1)
    return ones, w_from_z(point, after, HEIGHTS[point][0], 0)


@cache
def of_named(point: Expr) -> Table:
    (z_in, z_after), (w_in, w_after) = premises.named_z(point), named_w(point)
    y_in, y_after = premises.named_y(point)
    of_z, of_y = HEIGHTS[point]
    return joined(
        _by_height(of_z, [z_in, w_in], [z_after, w_after]), _by_height(of_y, [y_in], [y_after])
    )


def _zeros_after(point: Expr, height: Expr, of_z: Fact, of_y: Fact) -> Table:
    return _by_height(height, [], [of_z, of_y, w_from_z(point, of_z, height, 0)])


@cache
def of_any(point: Expr) -> Table:
    return _zeros_after(point, 4 * T, *premises.ends(point))


def of_confined(point: Expr, bound: Fact) -> Table:
    """`bound` says that the point's reach is at most 2T."""
    return _zeros_after(point, 2 * T, *zeros_beyond(point, bound))


def joined(*tables: Table) -> Table:
    return [[fact for facts in row for fact in facts] for row in zip(*tables, strict=True)]


def evaluated(fact: Fact, *tables: Table) -> Fact:
    """Split each sum on the right over the blocks, and put in the known entries."""
    table = joined(by_kind(*premises.penalties()), *tables)
    sums = []
    for whole in sorted(fact.right.atoms(Total), key=str):
        summand, count = whole.args
        assert count == d
        parts = [
            summed(rewritten(at_index(summand, index), *known), length)
            for (index, length), known in zip(BLOCKS, table, strict=True)
        ]
        # The first block is one term, not a sum, so it is rewritten along with the rest of entry 1.
        sums.append(rewritten(premises.split(summand), *parts[1:]))
    return rewritten(rewritten(fact, *sums), *table[0])


def first_z(point: Expr, table: Table, blocks: int) -> Fact:
    """S z_1 is the sum of w over the first blocks, if z is 0 after them."""
    reasons = [at(table[blocks][0], 1).times(stretch)]
    for index, count in BLOCKS[:blocks]:
        reasons.append(summed(at(premises.differences_on_X(point), index), count).times(-1))
        if count != 1:
            reasons.append(telescope(z(point, index + 1), count).times(stretch))
    with Chain("z_1 is the sum of the w_i") as chain:
        chain.start(stretch * z(point, 1))
        sums = sum(total(w(point, index), count) for index, count in BLOCKS[:blocks])
        return chain.equals("z_1 is the sum of the w_i", sums, *reasons)
