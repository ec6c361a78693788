"""Theorem 3.11: the values of Steps 2 and 4, and the closing arithmetic. Step 3 is a premise."""

from functools import cache

from sympy import Rational, factorial

from lemmas.claims import constants
from lemmas.claims.notation import L, T
from lemmas.proofs.classical import bernoulli
from lemmas.proofs.hard_premises import (
    ANY_Y,
    D_Y,
    D_Z,
    GAMMA,
    HALF_ONES,
    ONES,
    REACHED_W,
    SIZES,
    diameters,
    duality_gap,
    eta,
    first_entry_of_y,
    gap_at_test_points,
    hard_function,
    instance,
    reached,
)
from lemmas.proofs.kernel import Chain, Citation, Proof
from lemmas.proofs.rules import raised, summed
from lemmas.proofs.terms import high_order

p = high_order

_RESTRICTED = constants.RESTRICTED_VALUE.subs(constants.p, p) * L
_OPTIMAL = constants.OPTIMAL_VALUE.subs(constants.p, p) * L


def _best_y(block: int) -> Citation:
    """Each y_i/p − y_i^(p+1)/(p(p+1)) of a block is largest at y_i = 1."""
    return summed(bernoulli(ANY_Y[block], p + 1), SIZES[block]).times(GAMMA / (p * (p + 1)))


@cache
def restricted_value() -> Proof:
    """max_y f(z, y) is at least the restricted value, if z is zero beyond its first 2T entries.

    Needs p ≥ 2. Step 4, by a shorter route: one test point y serves every such z.
    """
    with Chain("Theorem 3.11, Step 4, from below", instance(), reached()) as chain:
        chain.derive(
            "each w_i is best at 1",
            _RESTRICTED,
            hard_function(REACHED_W, HALF_ONES),
            *(summed(bernoulli(REACHED_W[i], p), SIZES[i]).times(GAMMA / p) for i in (0, 1)),
        )
        return chain.finish()


@cache
def restricted_value_attained() -> Proof:
    """At z = (2T, …, 1, 0, …) no y in Y gives more than the restricted value. Needs p ≥ 2."""
    with Chain("Theorem 3.11, Step 4, attained", instance()) as chain:
        chain.derive(
            "each y_i is best at 1 or 0",
            hard_function(HALF_ONES, ANY_Y),
            _RESTRICTED,
            first_entry_of_y().times(2 * T * GAMMA),
            _best_y(1),
        )
        return chain.finish()


@cache
def printed_minimisation() -> Proof:
    """The function h(η) of Step 4 is at least the restricted value, on each printed piece.

    The reduction from f to h is not replayed: `restricted_value` does without it.
    """
    floor, count = _RESTRICTED / GAMMA, 2 * T - 1
    # The maximum of this and 0 is part of h, so bounding with this alone covers both cases.
    linear = 4 * T - 1 - eta * count
    with Chain("Theorem 3.11, Step 4, the pieces of h", instance()) as chain:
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


@cache
def optimal_value() -> Proof:
    """f(z*, y) ≤ f(z*, y*) for every y in Y, with the value of Step 2. Needs p ≥ 2."""
    with Chain("Theorem 3.11, the value of Step 2", instance()) as chain:
        chain.start(hard_function(ONES, ANY_Y))
        chain.at_most("each y_i is best at 1", hard_function(ONES, ONES), _best_y(1), _best_y(2))
        chain.equals("evaluate", _OPTIMAL)
        return chain.finish()


@cache
def lower_bound() -> Proof:
    """The duality gap is at least PRINTED_LOWER_BOUND·L D_Z D_Y^p T^(−(p+1)/2).

    Needs p ≥ 2 and Step 3's conclusion about z. Final Step of Theorem 3.11.
    """
    factor = constants.PRINTED_LOWER_BOUND.subs(constants.p, p) * L * T ** (-(p + 1) / 2)
    of_z, of_y = diameters()
    wide = 8 * T ** Rational(3, 2)
    with Chain("Theorem 3.11, Final Step", instance()) as chain:
        chain.start(factor * D_Z * D_Y**p)
        chain.at_most(
            "bound the diameters",
            factor * 2 ** (p + 3) * T ** ((p + 3) / 2),
            raised(of_z, Rational(1, 2)).times(factor * D_Y**p),
            raised(of_y, p / 2).times(factor * wide),
        )
        chain.at_most("collect the powers", 2 * T * L / (2**p * factorial(p + 1)))
        chain.at_most("p is at least 2", GAMMA * (2 * T - 2 * T / (p + 1)))
        chain.equals("the values of Steps 4 and 2", _RESTRICTED - _OPTIMAL)
        chain.at_most(
            "compare with the test points",
            duality_gap,
            restricted_value(),
            optimal_value(),
            gap_at_test_points(),
        )
        return chain.finish()
