"""A claim is machine checked only if Coq accepted it during that very audit."""

import subprocess
import sys

import pytest

from tests.helpers import ROOT

pytestmark = pytest.mark.slow

ONE_CLAIM = ("--claim", "restricted-value", "--examples", "1")


@pytest.fixture
def programs(tmp_path, monkeypatch):
    """An empty folder, which is the whole PATH."""
    (folder := tmp_path / "bin").mkdir()
    monkeypatch.setenv("PATH", str(folder))
    return folder


def test_without_coqc_the_flag_is_a_line_of_advice(cli, programs):
    outcome = cli("audit", "--coq")
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert "install" in outcome.err
    suite = subprocess.run(
        [sys.executable, "-m", "pytest", "paper_checks", "--coq"],
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert suite.returncode == pytest.ExitCode.USAGE_ERROR
    assert outcome.err.removeprefix("error: ").strip() in suite.stderr


@pytest.mark.parametrize("script", ["echo 'Error: no' >&2; exit 1", "exit 0"])
def test_a_coqc_that_fails_or_checks_nothing_fails_the_audit(cli, programs, script):
    (programs / "coqc").write_text(f"#!/bin/sh\n{script}\n")
    (programs / "coqc").chmod(0o755)
    outcome = cli("audit", "--coq", *ONE_CLAIM, "--json")
    [claim] = outcome.json["claims"]
    assert (outcome.status, claim["status"], claim["machine_checked"]) == (1, "confirmed", False)
    assert "The check in Coq failed" in outcome.json["errors"][0]
