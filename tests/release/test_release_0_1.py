"""What release 0.1 (commit 72cfafa) wrote and accepted. Nothing in `v0_1/` may be edited."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from perseus_verify import check, load_problem, load_trace

STORED = Path(__file__).parent / "v0_1"


def stored(name):
    return json.loads((STORED / name).read_text("utf-8"))


@pytest.mark.parametrize(("name", "then"), stored("reports.json").items())
def test_a_stored_trace_opens_whole_and_keeps_its_verdicts(name, then):
    assert load_trace(STORED / name).to_dict() == stored(name)
    report = check(STORED / name)
    assert (report.exit_status, report.legal) == (then["exit_status"], then["legal"])
    assert report.to_dict()["x"] == then["x"]
    assert {claim: report.claims[claim].verdict for claim in then["verdicts"]} == then["verdicts"]


def test_stored_problems_open_whole():
    assert load_problem(STORED / "hard_problem.json").to_dict() == stored("hard_problem.json")
    assert load_problem(STORED / "problem.toml").to_dict() == stored("local.json")["problem"]


def test_a_stored_variant_file_means_the_same(cli):
    found = cli("constants", "--order", 2, "--variant", STORED / "variant.toml", "--json").json
    assert found["variant"] == stored("variant.json")["variant"]


def test_the_program_still_works(tmp_path):
    command = [sys.executable, STORED / "program.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    "then", stored("commands.json")["commands"], ids=lambda then: then["command"][:24]
)
def test_a_command_keeps_its_flags_and_keys(then, cli, tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    outcome = cli(*then["command"].split(), "--json")
    assert outcome.status == then["exit_status"], outcome.err
    assert set(then["keys"]) <= set(outcome.json)
