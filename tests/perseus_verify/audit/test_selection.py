"""However pytest is told to leave tests out, a claim that misses some is incomplete."""

import json
import os
import subprocess
import sys

import pytest

from tests.helpers import ROOT

pytestmark = pytest.mark.slow

FILE = ROOT / "paper_checks" / "test_algorithm_2.py"
ONE_TEST = f"{FILE}::test_the_printed_length_is_right_for_strongly_monotone_operators"


def audit(folder, *arguments):
    """The exit status, and what is said of `restart-length`."""
    command = [sys.executable, "-m", "pytest", *map(str, arguments), "--audit-json=audit.json"]
    command += ["-o", f"cache_dir={folder / 'cache'}"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join((str(ROOT), str(folder)))}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert (folder / "audit.json").exists(), done.stdout + done.stderr
    [claim] = json.loads((folder / "audit.json").read_text("utf-8"))["claims"]
    [row] = [line for line in done.stdout.splitlines() if line.startswith("restart-length  ")]
    assert claim["status"] in row
    return done.returncode, claim["status"], claim["proved"] or claim["repair_proved"]


@pytest.mark.parametrize(
    "selection",
    [(ONE_TEST,), (FILE, "-k", "strongly"), (ONE_TEST, "-n", 1)],
    ids=["node id", "keyword", "xdist"],
)
def test_part_of_a_claim_concludes_nothing(selection, tmp_path):
    assert audit(tmp_path, *selection) == (0, "incomplete", False)


def test_stopping_at_a_failure_and_running_it_again(tmp_path):
    (tmp_path / "saboteur.py").write_text(
        "def pytest_runtest_call(item):\n    assert 'does_not_halve' not in item.name\n"
    )
    assert audit(tmp_path, FILE, "-x", "-p", "saboteur") == (1, "failed", False)
    assert audit(tmp_path, FILE, "--lf") == (0, "incomplete", False)


def test_the_installed_suite_takes_its_options(tmp_path):
    arguments = "--pyargs", "paper_checks", "--claim", "restart-length"
    assert audit(tmp_path, *arguments) == (0, "corrected", True)


def test_other_suites_get_no_options_from_this_one(tmp_path):
    (tmp_path / "conftest.py").write_text(
        "def pytest_addoption(parser):\n    parser.addoption('--seed')\n"
    )
    (tmp_path / "test_other.py").write_text(
        "import sys\ndef test():\n    assert 'paper_checks' not in sys.modules\n"
    )
    done = subprocess.run([sys.executable, "-m", "pytest", "--seed=x"], cwd=tmp_path)
    assert done.returncode == 0
