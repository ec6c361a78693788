"""What releases 0.1 (commit 72cfafa) and 0.2 (fc29fc2) wrote and accepted.

Nothing in `v0_1/` or `v0_2/` may be edited. Reports may gain claims, premises and keys, and a
tightness may be corrected, so only the verdicts that a release gave are pinned, by name.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from perseus_verify import check, load_problem, load_trace
from tests.helpers import standings, verdicts

HERE = Path(__file__).parent
RELEASES = ["v0_1", "v0_2"]


def stored(name):
    return json.loads((HERE / name).read_text("utf-8"))


REPORTS = {
    f"{r}/{name}": then for r in RELEASES for name, then in stored(f"{r}/reports.json").items()
}
COMMANDS = [
    pytest.param(r, then, id=f"{r} {then['command'][:24]}")
    for r in RELEASES
    for then in stored(f"{r}/commands.json")["commands"]
]
PROBLEMS = {
    "v0_1/hard_problem.json": stored("v0_1/hard_problem.json"),
    "v0_1/problem.toml": stored("v0_1/local.json")["problem"],
    **{f"v0_2/{name}": table for name, table in stored("v0_2/problems.json").items()},
}


@pytest.mark.parametrize("name", REPORTS)
def test_a_stored_trace_opens_whole_and_keeps_its_verdicts(name):
    assert load_trace(HERE / name).to_dict() == stored(name)
    report, then = check(HERE / name), REPORTS[name]
    now = report.to_dict() | {
        "exit_status": report.exit_status,
        "illegal_steps": [[step.step, step.condition] for step in report.illegal_steps],
        "verdicts": {claim: verdicts(report).get(claim) for claim in then["verdicts"]},
        "premises": {name: standings(report).get(name) for name in then.get("premises", ())},
    }
    assert {key: now[key] for key in then} == then


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_stored_problem_opens_whole(name):
    assert load_problem(HERE / name).to_dict() == PROBLEMS[name]


@pytest.mark.parametrize("release", RELEASES)
def test_a_stored_variant_file_means_the_same(release, cli):
    trace, file = stored(f"{release}/variant.json"), HERE / release / "variant.toml"
    found = cli("constants", "--order", trace["order"], "--variant", file, "--json").json
    assert found["variant"] == trace["variant"]


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_the_program_still_works(release, tmp_path):
    command = [sys.executable, HERE / release / "program.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.slow
@pytest.mark.parametrize(("release", "then"), COMMANDS)
def test_a_command_keeps_its_flags_and_keys(release, then, cli, tmp_path):
    shutil.copytree(HERE / release, tmp_path, dirs_exist_ok=True)
    outcome = cli(*then["command"].split(), "--json")
    assert outcome.status == then["exit_status"], outcome.err
    assert set(then["keys"]) <= set(outcome.json)
