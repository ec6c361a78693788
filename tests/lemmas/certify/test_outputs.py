"""A claimed solution must be true, and must be where the run ended."""

from fractions import Fraction

import pytest

from perseus_verify import check, run
from tests.helpers import on_box

ONE_STEP = {
    "format": 1,
    "order": 1,
    "lipschitz": 1,
    "problem": on_box("x", -1, 1, start=[1]),
    "steps": [{"x": ["4/5"], "lambda": "1/12"}],
}


@pytest.mark.parametrize(("x", "residue"), [(-1, 1000), (0, 0), ("1e-40", "1e-30")])
@pytest.mark.parametrize("output", [None, {"kind": "average", "x": ["4/5"]}])
def test_a_solution_from_elsewhere_is_not_the_output(x, residue, output):
    report = check(ONE_STEP | {"solution": {"x": [x], "residue": residue}, "output": output})
    assert (report.x, report.exit_status) == ((Fraction(4, 5),), 1)
    assert "away from where the run ended" in report.failures[0]


def test_the_next_centre_is_not_the_output_unless_it_is_nearly_a_solution():
    report = check(ONE_STEP | {"solution": {"x": ["14/15"], "residue": 99}})
    assert (report.x, report.exit_status) == ((Fraction(4, 5),), 0)


def test_a_claimed_residue_is_checked():
    report = check(ONE_STEP | {"solution": {"x": ["14/15"], "residue": "1e-30"}})
    assert report.failures == ["the solution's residue is 1.80444, not 1e-30"]


def test_a_bound_that_is_true_but_large_solves_nothing():
    report = check(ONE_STEP | {"steps": [], "solution": {"x": [1], "residue": 99}})
    assert (report.residue, report.exit_status) == (2, 3)


def test_a_run_that_ends_on_an_irrational_solution_gives_it():
    disc = {"kind": "ball", "center": [0, 0], "radius": 1}
    keys = {"variables": ["x", "y"], "operator": ["-1", "-1"], "start": [0, 0], "set": disc}
    made = run(keys, 2, 5, lipschitz="1/100")
    report = check(made)
    assert made.trace.solution
    assert report.ok
    assert report.residue < Fraction(1, 10**30)
