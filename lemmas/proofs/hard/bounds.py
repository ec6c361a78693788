"""The Final Step of Theorem 3.11, and the bound in L and D on the rescaled instance."""

from collections.abc import Callable

from sympy import Expr, Rational, S, factorial

from lemmas.proofs.hard import premises, values
from lemmas.proofs.hard.chain import output_is_confined
from lemmas.proofs.hard.entries import evaluated, first_z, of_confined, of_named
from lemmas.proofs.hard.goals import (
    GAP_FLOOR,
    OPTIMAL_VALUE,
    PRINTED_BOUND,
    RESCALED_BOUND,
    RESTRICTED_VALUE,
)
from lemmas.proofs.hard.notation import D_Y, D_Z, GAMMA, duality_gap, gap, p, probe, stretch, y, z
from lemmas.proofs.hard.premises import FARTHEST
from lemmas.proofs.hard.rules import rewritten
from lemmas.proofs.kernel import Chain, Fact, proves
from lemmas.proofs.notation import D, F, L, T, anywhere, solution
from lemmas.proofs.rules import product, raised, summed, telescope
from lemmas.proofs.terms import at_index, k


def _within_cap(chain: Chain, entry: Callable[[Expr, Expr], Expr], cap: str) -> Fact:
    """Two numbers between 0 and a cap are at most the cap apart."""
    first, second = (premises.in_X(point, cap) for point in FARTHEST)
    apart = entry(FARTHEST[0] - FARTHEST[1], k)
    above = chain.derive("one way", apart, first.right, first)
    below = chain.derive("the other way", -apart, second.right, second)
    return chain.derive("the square", apart**2, first.right**2, product(above, below))


@proves("The diameter of Z")
def diameter_of_Z(chain: Chain) -> None:
    # Its differences are the squares of the caps.
    pyramid = -(4 * T - k) * (4 * T - k + 1) * (8 * T - 2 * k + 1) / (6 * stretch**2)
    entries = summed(_within_cap(chain, z, "z's cap"), 4 * T)
    reasons = premises.diameters()[0], entries, telescope(pyramid, 4 * T)
    chain.derive("add up the caps", D_Z**2, -at_index(pyramid, 0), *reasons)


@proves("The diameter of Y")
def diameter_of_Y(chain: Chain) -> None:
    entries = summed(_within_cap(chain, y, "y's cap"), 4 * T)
    chain.derive("add up the caps", D_Y**2, 4 * T, premises.diameters()[1], entries)


@proves("Theorem 3.11, Final Step")
def lower_bound(chain: Chain) -> None:
    """The Final Step, with the diameters that it sets as upper bounds for the true ones."""
    factor, plain = PRINTED_BOUND.subs({D_Z: 1, D_Y: 1}), premises.unstretched()
    difference = rewritten(RESTRICTED_VALUE - OPTIMAL_VALUE, plain)
    true = rewritten(diameter_of_Z().conclusion, plain)
    of_z = chain.derive("the printed D_Z", D_Z**2, 64 * T**3, true)
    chain.start(PRINTED_BOUND)
    chain.at_most(
        "bound the diameters",
        factor * 2 ** (p + 3) * T ** ((p + 3) / 2),
        raised(of_z, S.Half).times(factor * D_Y**p),
        raised(diameter_of_Y().conclusion, p / 2).times(factor * 8 * T ** Rational(3, 2)),
    )
    chain.at_most("collect the powers", 2 * T * L / (2**p * factorial(p + 1)))
    chain.at_most("p is at least 2", difference.right)
    chain.equals("the values of Steps 4 and 2", difference.left, difference.times(-1))
    chain.at_most(
        "compare with the test points",
        duality_gap(anywhere),
        values.restricted_value(output_is_confined()),
        values.no_better_y(),
        premises.gap_at_test_points(anywhere, solution, probe),
    )


@proves("The gap floor")
def gap_floor(chain: Chain) -> None:
    """⟨F(x†), x − x†⟩ is 2Tγ for every x of reach 2T."""
    zeros, apart = of_confined(anywhere, output_is_confined()), anywhere - probe
    test = premises.gap_at_test_point(anywhere, probe)
    parts = (
        evaluated(part, of_named(probe), zeros) for part in premises.gradient_along(probe, apart)
    )
    chain.start(GAP_FLOOR)
    chain.equals(
        "evaluate F at x†",
        test.left,
        premises.inner_product(F(probe), apart).times(-1),
        *(part.times(-1) for part in parts),
        first_z(anywhere, zeros, 2).times(GAMMA),
    )
    chain.at_most("x† is a test point", gap(anywhere), test)


@proves("The lower bound in L and D")
def rescaled_bound(chain: Chain) -> None:
    factor, rescaled = RESCALED_BOUND.subs(D, 1), premises.rescaled()
    floor = rewritten(GAP_FLOOR, rescaled)
    of_z = rewritten(diameter_of_Z().conclusion, rescaled)
    reasons = premises.diameters()[2], of_z, diameter_of_Y()
    wide = chain.derive("the diameter", D**2, 34 * T, *reasons)
    chain.start(RESCALED_BOUND)
    chain.at_most("bound the diameter", floor.right, raised(wide, (p + 1) / 2).times(factor))
    chain.at_most("the gap floor", gap(anywhere), floor.times(-1), gap_floor())
