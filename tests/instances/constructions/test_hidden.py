"""Each design beats the theorem even against the best output that its hidden directions allow."""

import pytest
from flint import fmpq

from instances.arithmetic.reals import norm_squared, power, precision, sqrt
from instances.constructions import hidden
from lemmas.claims.lower import CLAIMS, ILL_CONDITIONED, floor

SPARE = 1 + fmpq(1, 10**5)  # for the margins of rational directions
pytestmark = [
    pytest.mark.parametrize("order", [1, 2, 3, 4, 7, 12]),
    pytest.mark.usefixtures("_in_128_bits"),
]


@pytest.fixture
def _in_128_bits():
    with precision(128):
        yield


def designs(design, order):
    return [design(order, calls) for calls in (1, 2, 3, 5, 10, 40, 133)]


def promised(claim, order, design):
    return SPARE * floor(CLAIMS[claim], p=order, L=1, D=2 * design.radius, Q=design.calls)


def test_the_gap_at_the_target(order):
    for design in designs(hidden.monotone, order):
        assert design.links.weight / 2 >= promised("oracle-lower-bound", order, design)


def test_the_residue_along_one_direction(order):
    for design in designs(hidden.minty, order):
        height, rest = design.target[0], norm_squared(design.target[1:])
        reach = sqrt(design.radius**2 - rest) - height
        assert design.links.weight * reach >= promised("minty-lower-bound", order, design)


def test_the_part_of_the_solution_that_stays_hidden(order):
    for design in designs(hidden.uniformly_monotone, order):
        share = norm_squared(design.target[design.calls :]) / norm_squared(design.target)
        assert power(share, fmpq(order + 1, 2)) >= SPARE / 2
        assert 1 / design.mu <= floor(ILL_CONDITIONED, p=order, Q=design.calls)
