"""Steps 2 and 4 of Theorem 3.11: the solution, its value, and the restricted value."""

from functools import cache

import sympy
from sympy import Expr

from lemmas.proofs.classical import bernoulli
from lemmas.proofs.hard import premises
from lemmas.proofs.hard.entries import (
    as_equation,
    at,
    by_kind,
    evaluated,
    first_z,
    named_w,
    of_any,
    of_confined,
    of_named,
)
from lemmas.proofs.hard.goals import OPTIMAL_VALUE, RESTRICTED_VALUE
from lemmas.proofs.hard.notation import GAMMA, f, halfway, p, probe, w, y
from lemmas.proofs.hard.premises import BLOCKS, saddle
from lemmas.proofs.hard.rules import only_up_to, rewritten
from lemmas.proofs.kernel import Chain, Citation, Fact, Proof, proves
from lemmas.proofs.notation import F, T, anywhere, solution
from lemmas.proofs.rules import summed
from lemmas.proofs.terms import k, squared


def _best_at_one(entry: Expr, exponent: Expr, blocks: slice, weight: Expr) -> list[Citation]:
    """t^e − e·t is least at t = 1."""
    return [
        summed(at(bernoulli(entry, exponent), index), count).times(weight)
        for index, count in BLOCKS[blocks]
    ]


def _best_w(blocks: slice) -> list[Citation]:
    return _best_at_one(w(anywhere, k), p, blocks, GAMMA / p)


def _best_y(blocks: slice) -> list[Citation]:
    return _best_at_one(y(anywhere, k), p + 1, blocks, GAMMA / (p * (p + 1)))


@proves("Theorem 3.11, Step 2, the differences of z*")
def stairs_fall(chain: Chain) -> None:
    chain.record("subtract neighbours", only_up_to(named_w(solution)[0], 4 * T))


@proves("Theorem 3.11, Step 2, F(x*) = 0")
def vanishes(chain: Chain) -> None:
    """F(x*) = 0, for each kind of entry: the first, those up to 4T, and the rest."""
    table, (linked, unlinked) = of_named(solution), premises.links()
    first, middle, dead = premises.penalties()
    ones = named_w(solution)[0], premises.named_y(solution)[0]
    live = [linked, middle, *ones, *(at(fact, k + 1) for fact in ones)]
    later = premises.later_entries(solution)
    tables = [
        by_kind(
            *(
                chain.record(kind, as_equation(entry, 0))
                for kind, entry in (
                    ("the first entry", rewritten(start, first, *table[0])),
                    ("up to 4T", rewritten(rest, *live)),
                    ("after 4T", rewritten(at(rest, k + 4 * T - 1), unlinked, dead, *table[3])),
                )
            )
        )
        for start, rest in zip(premises.first_entries(solution), later, strict=True)
    ]
    chain.start(squared(F(solution)))
    norm = premises.inner_product(F(solution), F(solution))
    chain.equals("add up the squares", 0, evaluated(norm, *tables))


@proves("Theorem 3.11, the value of Step 2")
def optimal_value(chain: Chain) -> None:
    chain.start(f(solution, solution))
    value = evaluated(saddle(solution, solution), of_named(solution))
    chain.equals("evaluate", OPTIMAL_VALUE, value)


@proves("Theorem 3.11, Step 2, against every y")
def no_better_y(chain: Chain) -> None:
    value = evaluated(saddle(solution, anywhere), of_named(solution), of_any(anywhere))
    chain.derive("each y_i is best at 1", value.left, OPTIMAL_VALUE, value, *_best_y(slice(1, 3)))


@proves("Theorem 3.11, Step 2, against every z")
def no_better_z(chain: Chain) -> None:
    value = evaluated(saddle(anywhere, solution), of_named(solution), of_any(anywhere))
    chain.derive(
        "each w_i is best at 1",
        OPTIMAL_VALUE,
        value.left,
        value.times(-1),
        first_z(anywhere, of_any(anywhere), 3).times(GAMMA),
        *_best_w(slice(3)),
    )


@proves("Theorem 3.11, Step 4, from below")
def restricted_value(chain: Chain, confined: Fact) -> None:
    """Step 4, by a shorter route: one test point y serves every z of reach 2T."""
    zeros = of_confined(anywhere, confined)
    value = evaluated(saddle(anywhere, probe), of_named(probe), zeros)
    chain.derive(
        "each w_i is best at 1",
        RESTRICTED_VALUE,
        value.left,
        value.times(-1),
        first_z(anywhere, zeros, 2).times(GAMMA),
        *_best_w(slice(2)),
    )


@proves("Theorem 3.11, Step 4, attained")
def restricted_value_attained(chain: Chain) -> None:
    """At S·z = (2T, …, 1, 0, …) no y in Y gives more than the restricted value."""
    value = evaluated(saddle(halfway, anywhere), of_named(halfway), of_any(anywhere))
    chain.derive(
        "each y_i is best at 1 or 0",
        value.left,
        RESTRICTED_VALUE,
        value,
        at(premises.in_X(anywhere, "y's cap"), 1).times(2 * T * GAMMA),
        *_best_y(slice(1, 2)),
    )


@cache
def printed_minimisation() -> Proof:
    """The function h(η) of Step 4 is at least the restricted value, on each printed piece.

    The reduction from f to h is not replayed: `restricted_value` does without it.
    """
    eta = sympy.Symbol("η", nonnegative=True)
    floor, count = 2 * T + (2 * T - 1) / (p + 1), 2 * T - 1
    # The maximum of this and 0 is part of h, so bounding with this alone covers both cases.
    linear = 4 * T - 1 - eta * count
    with Chain("Theorem 3.11, Step 4, the pieces of h") as chain:
        chain.start(RESTRICTED_VALUE / GAMMA)
        chain.equals("in units of γ", floor)
        chain.derive(
            "η ≤ 1",
            floor,
            linear + count * eta ** (p + 1) / (p + 1),
            bernoulli(eta, p + 1).times(count / (p + 1)),
        )
        chain.derive(
            "η ≥ 1",
            floor,
            linear + count * eta**p / p - count / (p * (p + 1)),
            bernoulli(eta, p).times(count / p),
        )
        return chain.finish(summarise=False)
