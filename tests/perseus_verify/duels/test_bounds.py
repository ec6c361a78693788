"""The manual quotes the computed ratios, and each curve is the bound that its claim prints."""

import pytest
from flint import fmpq

from instances.arithmetic.numerals import decimal_text
from instances.arithmetic.reals import midpoint, precision
from perseus_verify.duels.bounds import COMPARISONS, curves, damped_bound, ratio
from tests.helpers import ROOT


@pytest.mark.parametrize("name", COMPARISONS)
def test_the_manual_gives_the_computed_ratios(name):
    cells = [decimal_text(ratio(name, order, 10**6), 3, "up") for order in (1, 2, 3)]
    assert f"| {' | '.join([name, *cells])} |" in (ROOT / "docs/lower-bound.md").read_text("utf-8")


def test_at_order_1_the_damped_bound_is_L_times_the_squared_reach_over_the_calls():
    assert damped_bound(1, 50, fmpq(3)) == fmpq(9, 50)


@pytest.mark.parametrize(
    ("setting", "optimal"),
    [
        ("monotone", {"anchored", "damped"}),
        ("minty", {"Perseus"}),
        ("uniformly-monotone", {"anchored"}),
    ],
)
def test_just_the_optimal_methods_run_parallel_to_the_lower_bound(setting, optimal):
    with precision(128):
        uppers, floor = curves(setting, 2)
        growth = {
            name: midpoint(upper(10**9) / floor(10**9) / (upper(10**7) / floor(10**7)))
            for name, upper in uppers.items()
        }
    assert {name for name, factor in growth.items() if abs(float(factor) - 1) < 0.01} == optimal
