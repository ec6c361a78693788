"""The findings quote what the comparison of the two methods computes."""

import mpmath
import pytest

from perseus_verify import anchored, perseus
from perseus_verify.experiments import optimality
from perseus_verify.experiments.optimality import PAIRINGS, crossings, hardest_run
from tests.helpers import ROOT


@pytest.mark.slow
def test_the_findings_give_the_computed_crossings():
    page = (ROOT / "docs" / "findings.md").read_text("utf-8")
    assert f"the same {len(optimality.SPEEDS)} rotations" in page
    for name, (slow, fast) in PAIRINGS.items():
        behind = [hardest_run(fast, 2, T).gap > hardest_run(slow, 2, T).gap for T in (8, 16)]
        runs = {(False, False): "before 8", (True, False): "8 to 16"}[tuple(behind)]
        second, third = (crossings(slow, fast, order)[0] for order in (2, 3))
        assert f"| {name} | {second:,} | {third:,} | {runs} |" in page


@pytest.mark.parametrize(("method", "options"), [(perseus, {}), (anchored, {"diameter": 2})])
def test_a_subproblem_costs_no_more_calls_than_the_figure_says(method, options):
    asked = set()

    def noted(answer):
        return lambda x: (asked.add(tuple(x)), answer(x))[1]

    turn = noted(lambda x: [x[1] / 100, -x[0] / 100])
    jacobian = noted(lambda x: [[0, mpmath.mpf(1) / 100], [-mpmath.mpf(1) / 100, 0]])

    def onto_disc(y):
        return y / max(1, mpmath.norm(y))

    method(turn, onto_disc, [1, 0], 2, 1, 12, derivatives=[jacobian], **options)
    assert 12 < len(asked) <= 12 * optimality.CALLS_PER_SUBPROBLEM
