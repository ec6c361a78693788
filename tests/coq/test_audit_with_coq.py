"""`audit --coq` as a user runs it, on a copy of the project in which a fault may be planted."""

import json
import os
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.coq.editing import edit
from tests.helpers import ROOT

# To spare a second build, a file that has not changed is taken from the first.
COQC = """#!/bin/sh
for file; do :; done
[ "$file" != CheckTheorems.v ] && cmp -s "$file" {built}/"$file" && exec cp {built}/"$file"o .
exec {coqc} "$@"
"""


@pytest.fixture
def audit(built, tmp_path):
    for package in ("instances", "lemmas", "paper_checks", "perseus_verify"):
        shutil.copytree(ROOT / package, tmp_path / package)

    script = tmp_path / "coqc"
    script.write_text(
        COQC.format(built=shlex.quote(str(built[0])), coqc=shlex.quote(shutil.which("coqc")))
    )
    script.chmod(0o755)

    def run(*arguments):
        done = subprocess.run(
            [sys.executable, "-m", "perseus_verify", "audit", "--coq", "--json", *arguments],
            cwd=tmp_path,
            env=os.environ
            | {"PYTHONPATH": str(tmp_path), "PATH": f"{tmp_path}:{os.environ['PATH']}"},
            capture_output=True,
        )
        return done.returncode, json.loads(done.stdout)

    return run


def test_only_what_coq_covers_is_machine_checked(audit, tmp_path):
    status, found = audit(
        "--examples=1", "--claim=hard-solution", "--claim=model-minimizer", "--html=a.html"
    )
    checked = {claim["id"]: claim["machine_checked"] for claim in found["claims"]}
    assert (status, checked) == (0, {"hard-solution": True, "model-minimizer": False})
    page = (tmp_path / "a.html").read_text("utf-8")
    assert page.count("In Coq: checked in this audit") == 1
    assert all(theorem["name"] in page for theorem in found["claims"][0]["coq"])


def test_a_broken_proof_fails_the_audit_and_leaves_no_claim_machine_checked(audit, tmp_path):
    edit(tmp_path / "lemmas/coq/theories/Sums.v", "0 < fact n.", "1 < fact n.")
    status, found = audit("--examples=1", "--claim=hard-solution")
    assert (status, found["coq_failed"], found["claims"][0]["machine_checked"]) == (1, True, False)
    assert "Sums.v" in found["errors"][0]
