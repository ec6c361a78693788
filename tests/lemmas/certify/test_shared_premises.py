"""Every method's run is held to the same tests of a premise."""

import pytest

from perseus_verify import check, run
from perseus_verify.methods import METHODS, method_named
from tests.helpers import on_box, standings


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize(
    ("formula", "stated", "standing"),
    [
        # F falls near 0, where a short run from 1 need not go.
        ("x^3 - x/4", {"monotone": True}, "refuted"),
        ("x^3 + x/4", {}, "proved"),
    ],
)
def test_monotonicity_stands_the_same_for_every_method(name, formula, stated, standing):
    problem = on_box(formula, -1, 1, start=[1], known=stated)
    method = method_named(name)()
    order = 2 if 2 in method.orders else method.orders[0]
    report = check(run(problem, order, steps=5, method=method))
    assert report.legal
    assert standings(report)["monotonicity"] == standing
    assert bool(report.failures) == (standing == "refuted")
