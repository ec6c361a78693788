"""Statuses follow from the evidence of the run, and a failure shows as one."""

import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest

from lemmas.certify.verdict import ClaimResult
from lemmas.claims.ledger import LEDGER
from paper_checks.campaigns import record
from perseus_verify.audit.evidence import Audit
from perseus_verify.audit.page import render
from tests.helpers import ROOT

HELD = {"kind": "run", "order": 1, "verdict": "holds", "tightness": "1/2"}


def text(kind):
    return {"kind": kind, "text": "words"}


@pytest.mark.parametrize(
    ("records", "failure", "tests", "status"),
    [
        ([HELD], None, 1, "confirmed"),
        ([HELD], None, 2, "incomplete"),
        ([], None, 1, "incomplete"),
        ([HELD | {"verdict": "undecided"}], None, 1, "incomplete"),
        ([HELD], "an assertion", 1, "failed"),
        ([HELD, HELD | {"verdict": "violated"}], None, 1, "failed"),
        ([text("counterexample")], None, 1, "failed"),
        ([text("counterexample"), text("repair")], None, 1, "corrected"),
        ([text("objection")], None, 1, "unsupported"),
    ],
)
def test_the_status_comes_from_the_evidence(records, failure, tests, status):
    audit = Audit(1, 0)
    audit.add("descent", records, failure, tests)
    assert audit.claims["descent"].status == status


@pytest.mark.parametrize("other", ["not-applicable", "undecided"])
def test_a_claim_that_was_mostly_not_decided_fails(other):
    results = [ClaimResult("descent", verdict) for verdict in ("holds", other, other)]
    with pytest.raises(AssertionError, match="too few"):
        record(SimpleNamespace(run=lambda *_: None), 1, results)


def test_a_wrong_constant_fails_the_audit_and_shows_in_the_report(tmp_path):
    for package in ("instances", "lemmas", "paper_checks", "perseus_verify"):
        shutil.copytree(ROOT / package, tmp_path / package)
    constants = tmp_path / "lemmas" / "claims" / "constants.py"
    source = constants.read_text("utf-8")
    constants.write_text(
        source.replace("step_sum=sympy.Integer(4)", "step_sum=sympy.S.One"), "utf-8"
    )
    arguments = ["audit", "--claim", "step-sum", "--examples", "1", "--html", "a.html"]
    done = subprocess.run(
        [sys.executable, "-m", "perseus_verify", *arguments],
        cwd=tmp_path,
        env={"PYTHONPATH": str(tmp_path)},
        capture_output=True,
    )
    assert done.returncode == 1, done.stderr
    page = (tmp_path / "a.html").read_text("utf-8")
    assert "Failed in this run: 1" in page
    assert "Holds:" not in page


def test_every_formula_is_typeset_and_text_stays_text():
    audit = Audit(1, 0)
    for claim in LEDGER:
        audit.add(claim, [], "<script>alert(1)</script>", 1)
    page = render(audit.to_dict() | {"errors": []})
    assert page.count("data:image/svg") == sum(len(claim.formula) for claim in LEDGER.values())
    assert "<script" not in page


def test_the_json_of_one_claim(cli):
    outcome = cli("audit", "--claim", "restart-length", "--json")
    [claim] = outcome.json["claims"]
    assert (outcome.status, claim["status"], claim["proved"]) == (0, "corrected", False)
    assert {"id", "runs", "tightness"} <= set(claim)
    assert "did you mean 'descent'" in cli("audit", "--claim", "decent").err
