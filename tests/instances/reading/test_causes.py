"""Slips that come from other tools are named as what they are."""

import pytest
from scipy import special

from instances.errors import InputError
from perseus_verify import load_problem

DISC = {"start": [0, 0], "set": {"kind": "ball", "radius": 1}}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"start": [0] // the origin\n}', "JSON has no comments"),
        ('{"start": [0,]}', "no comma before a closing bracket"),
        ('{"start": [0', "cut short"),
        ('```json\n{"start": [0]}\n```', "Markdown fence"),
    ],
)
def test_text_that_is_nearly_json(text, cause, tmp_path):
    (path := tmp_path / "problem.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        load_problem(path)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"matrix": "A.csv"}, "looks like a file's name"),
        ({"matrix": [[1, 0], [0, 1]], "lb": 0}, r"goes in the table \[set\], as 'lower'"),
        ({"operator": lambda x: x * special.logsumexp(x)}, "of <lambda>, SciPy's logsumexp"),
    ],
)
def test_a_problem_written_for_another_tool(keys, cause):
    with pytest.raises(InputError, match=cause):
        load_problem(DISC | keys)
