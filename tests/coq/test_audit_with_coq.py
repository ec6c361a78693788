"""`audit --coq` as a user runs it, on a copy of the project in which a fault may be planted."""

import json
import os
import shlex
import shutil
import subprocess
import sys

import pytest

from lemmas.coq.toolchain import requirements
from tests.coq.editing import edit
from tests.helpers import ROOT

# To spare a second build, a file that no edit can reach is taken from the first.
COQC = """#!/bin/sh
for file; do :; done
case " {untouched} " in
  *" $file "*) cmp -s "$file" {built}/"$file" && exec cp {built}/"$file"o .
esac
exec {coqc} "$@"
"""


@pytest.fixture
def audit(built, tmp_path):
    for package in ("instances", "lemmas", "paper_checks", "perseus_verify"):
        shutil.copytree(ROOT / package, tmp_path / package)

    def run(*arguments, edits=()):
        for name, old, new in edits:
            edit(tmp_path / "lemmas" / "coq" / "theories" / name, old, new)
        required, touched = requirements(built[0]), {"CheckTheorems.v", *(e[0] for e in edits)}
        for _ in required:
            touched |= {name for name in required if touched & set(required[name])}
        places = {"built": str(built[0]), "coqc": shutil.which("coqc")}
        script = tmp_path / "coqc"
        script.write_text(
            COQC.format(
                untouched=" ".join(set(required) - touched),
                **{name: shlex.quote(place) for name, place in places.items()},
            )
        )
        script.chmod(0o755)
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
        "--examples=1", "--claim=regret", "--claim=model-minimizer", "--html=a.html"
    )
    checked = {claim["id"]: claim["machine_checked"] for claim in found["claims"]}
    assert (status, checked) == (0, {"regret": True, "model-minimizer": False})
    page = (tmp_path / "a.html").read_text("utf-8")
    assert page.count("<h3>Checked by Coq") == 1
    assert all(theorem["name"] in page for theorem in found["claims"][0]["coq"])


# The theorem's proof is mended too, so that only a tie or an example can object.
PLANTS = {
    "L < 0": (
        ("AnchoredStatements.v", "N n (steps : nat) u,\n", "N n (steps : nat) u, L < 0 ->\n"),
        ("AnchoredRate.v", "intros P Q A N n steps u ", "intros P Q A N n steps u _ "),
    ),
    "T = 1": (
        ("HardStatements.v", "stretch = T ->", "T = 1%nat -> stretch = T ->"),
        ("Theorem_3_11.v", "intros I A u Rescaled ", "intros I A u _ Rescaled "),
    ),
}


@pytest.mark.parametrize(
    ("plant", "objection"),
    [
        ("L < 0", ("`anchored_rate` says", "AnchoredExample.v")),
        ("T = 1", ("`theorem_3_11_rescaled` says", "HardExample.v")),
    ],
)
def test_a_hypothesis_that_empties_a_theorem_fails_the_audit(audit, plant, objection):
    status, found = audit("--examples=1", "--claim=regret", edits=PLANTS[plant])
    assert (status, found["coq_failed"], found["claims"][0]["machine_checked"]) == (1, True, False)
    assert any(words in found["errors"][0] for words in objection), found["errors"]
