"""What a verdict does not use is not loaded."""

import subprocess
import sys

import pytest

from perseus_verify import run
from tests.helpers import ROOT, on_box

PROGRAM = """
import sys, perseus_verify
print(*sys.modules)
assert perseus_verify.check(sys.argv[1]).ok
print(*sys.modules)
"""


def within(modules, *packages):
    return {name for name in modules.split() if name.startswith(packages)}


@pytest.mark.slow
def test_check_loads_no_solver_harness_plot_or_proof(tmp_path):
    problem = on_box(["y", "-x"], -1, 1, start=[1, 0], known={"solution": [0, 0]})
    run(problem, order=1, steps=2).trace.save(path := tmp_path / "t.json")
    command = [sys.executable, "-c", PROGRAM, path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    imported, checked = done.stdout.splitlines()
    assert not within(imported, "perseus_verify.", "lemmas", "instances", "numpy")
    assert within(checked, "perseus_verify.") == {"perseus_verify.checking"}
    assert not within(checked, "lemmas.proofs", "lemmas.coq", "instances.drawing")
    assert not within(checked, "hypothesis", "matplotlib", "scipy")
