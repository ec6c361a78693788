"""Statuses follow from the evidence of the run, and a failure shows as one."""

import shutil
import subprocess
import sys
from itertools import pairwise
from types import SimpleNamespace

import pytest
from markupsafe import escape

from lemmas.certify.verdict import ClaimResult
from lemmas.claims.ledger import LEDGER, read_ledger
from paper_checks.campaigns import record
from perseus_verify.audit import page as report_page
from perseus_verify.audit.evidence import Audit
from perseus_verify.audit.page import render
from perseus_verify.audit.prose import prose
from perseus_verify.audit.summary import proved_text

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
        ([text("objection"), text("refutation")], None, 1, "refuted"),
        ([text("refutation")], None, 2, "incomplete"),
    ],
)
def test_the_status_comes_from_the_evidence(records, failure, tests, status):
    audit = Audit(1, 0)
    audit.add("descent", records, failure, tests)
    assert audit.claims["descent"].status == status


@pytest.mark.parametrize(
    ("theorems", "proved", "shown"),
    [(None, False, "needs --coq"), ({"descent": [{"name": "lemma_4_1"}]}, True, "all p")],
)
def test_a_proof_in_coq_alone_counts_only_when_coq_has_run(theorems, proved, shown):
    audit = Audit(1, 0, theorems=theorems)
    audit.add("descent", [HELD], None, 1)
    [claim] = audit.to_dict()["claims"]
    assert (claim["proved"], proved_text(claim)) == (proved, shown)


def test_the_ledger_reads_every_file_in_order_and_no_claim_twice(tmp_path):
    fields = "".join(f'{key} = ""\n' for key in ("title", "place", "statement", "scope"))
    for topic in ("b", "upper_bounds", "a"):
        (tmp_path / f"{topic}.toml").write_text(f'[{topic}]\n{fields}expected = ""')
    assert list(read_ledger(tmp_path)) == ["upper_bounds", "a", "b"]
    shutil.copy(tmp_path / "a.toml", tmp_path / "c.toml")
    with pytest.raises(ValueError, match="'a' a second entry"):
        read_ledger(tmp_path)


@pytest.mark.parametrize("other", ["not-applicable", "undecided"])
def test_a_claim_that_was_mostly_not_decided_fails(other):
    results = [ClaimResult("descent", verdict) for verdict in ("holds", other, other)]
    with pytest.raises(AssertionError, match="too few"):
        record(SimpleNamespace(run=lambda *_, **__: None), 1, results)


@pytest.mark.slow
def test_every_formula_is_typeset_and_text_stays_text():
    audit = Audit(1, 0)
    for claim in LEDGER:
        audit.add(claim, [], "<script>alert(1)</script>", 1)
    page = render(audit.to_dict())
    for claim in LEDGER.values():
        shown = [line.text for line in claim.lines.claimed] if claim.lines else claim.formula
        assert shown
        assert all(str(escape(text)) in page for text in shown)
    assert "<script" not in page


@pytest.mark.slow
def test_the_json_of_one_claim(cli):
    outcome = cli("audit", "--claim", "restart-length", "--json")
    [claim] = outcome.json["claims"]
    assert (outcome.status, claim["status"], claim["proved"]) == (0, "corrected", False)
    assert {"id", "runs", "tightness"} <= set(claim)
    assert "did you mean 'descent'" in cli("audit", "--claim", "decent").err


def test_a_run_counts_once_however_often_it_is_drawn_or_used():
    audit = Audit(1, 0)
    audit.add("descent", [HELD | {"run": run} for run in "aab"], None, 1)
    audit.add("regret", [HELD | {"run": run} for run in "bc"], None, 1)
    found = audit.to_dict()
    assert ([claim["runs"] for claim in found["claims"]], found["runs"]) == ([2, 2], 3)


def test_a_test_that_runs_twice_does_not_stand_in_for_another():
    audit = Audit(1, 0)
    for _ in range(2):
        audit.add("descent", [HELD], None, 2, "the same test")
    assert audit.claims["descent"].status == "incomplete"


@pytest.mark.slow
def test_the_results_are_shown_when_the_page_fails(cli, monkeypatch):
    monkeypatch.setattr(report_page, "render", lambda audit: 1 / 0)
    outcome = cli("audit", "--claim", "restart-length", "--html", "a.html", "--json")
    assert (outcome.status, outcome.json["claims"][0]["status"]) == (70, "corrected")
    assert "report could not be written: division by zero" in outcome.json["errors"][0]


@pytest.mark.parametrize(
    ("sentence", "typeset"),
    [
        ("L D^(p+1) T^(−(p+1)/2).", "L D<sup>p+1</sup> T<sup>−(p+1)/2</sup>."),
        (
            "‖x_k − v_{k+1}‖^p, 10^−9",
            "‖x<sub>k</sub> − v<sub>k+1</sub>‖<sup>p</sup>, 10<sup>−9</sup>",
        ),
        ("T_inner of short_restart, Σλ_k", "T<sub>inner</sub> of short_restart, Σλ<sub>k</sub>"),
        ("`x^2 <b>` and x^(<i>)", "<code>x^2 &lt;b&gt;</code> and x<sup>&lt;i&gt;</sup>"),
    ],
)
def test_formulas_inside_prose_are_typeset(sentence, typeset):
    assert prose(sentence) == typeset


@pytest.mark.parametrize(
    ("options", "limit", "started"),
    [((), "3", ["3"]), ((), "1", []), (("--workers", 5), "3", ["5"]), (("--workers", 1), "3", [])],
)
def test_the_number_of_workers(cli, monkeypatch, options, limit, started):
    commands, launch = [], subprocess.Popen

    def idle(command, **keywords):
        commands.append(command)
        return launch([sys.executable, "-c", ""], **keywords)

    monkeypatch.setenv("PYTEST_XDIST_AUTO_NUM_WORKERS", limit)
    monkeypatch.setattr(subprocess, "Popen", idle)
    assert cli("audit", *options).status == 3
    assert [word for before, word in pairwise(commands[0]) if before == "-n"] == started
