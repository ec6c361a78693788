"""An operator with the opposite sign is solved as stated, with a note that names the fix."""

import pytest

from perseus_verify import solve
from tests.helpers import on_box

SQUARE = {"kind": "box", "lower": 0, "upper": 4}
BACKWARDS = {"function": "y^2 - x^2 + x*y", "minimize": ["x"], "maximize": ["y"]}


@pytest.mark.parametrize(
    ("problem", "fix"),
    [
        (on_box("12/(2 + x) - x^3", 0, "inf", start=[1]), "negate every component"),
        ({"matrix": [[-2, -1], [0, -2]], "offset": 5, "start": 0, "set": SQUARE}, "negate every"),
        ({"variables": ["x"], "objective": "log(1 + x) - x/2", "set": SQUARE}, "to maximise it"),
        ({"saddle": BACKWARDS, "set": SQUARE}, "swap minimize and maximize"),
    ],
)
def test_the_note_names_the_fix(problem, fix):
    [note] = solve(problem).notes
    assert "opposite sign" in note
    assert fix in note


@pytest.mark.parametrize(
    "operator",
    [["x^3 - 12/(2 + x)"], ["y - 1", "2 - x"], ["3"], ["1 - x", "y/9 - 1"]],
    ids=["monotone", "both are", "constant", "neither is"],
)
def test_no_note_otherwise(operator):
    assert solve(on_box(operator, 0, 4)).notes == ()
