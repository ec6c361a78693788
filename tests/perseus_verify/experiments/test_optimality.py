"""The findings quote what the comparison of the two methods computes."""

import pytest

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
