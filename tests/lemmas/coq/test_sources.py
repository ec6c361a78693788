"""What can be said of the Coq sources without Coq."""

import re
import subprocess
import sys

import pytest

from instances.errors import InputError
from lemmas.claims.ledger import LEDGER
from lemmas.coq import COVERED, CoqFailure, verification, verify
from lemmas.coq.coverage import coverage
from lemmas.coq.sources import THEORIES, statements
from lemmas.coq.toolchain import compile_file
from lemmas.coq.verification import AXIOMS, allowed_axioms


def test_each_statement_belongs_to_a_claim():
    assert set(COVERED) <= set(LEDGER)
    covered = {name for names in COVERED.values() for name in names}
    assert set(statements(THEORIES)) == covered


def test_a_statements_file_has_no_proof_and_reads_no_proof_file():
    for path in THEORIES.glob("*Statements.v"):
        text = path.read_text("utf-8")
        assert not re.search(r"\b(Proof|Qed|Defined|Ltac|Axiom)\b", text)
        required = " ".join(re.findall(r"From Perseus Require \w+ (.*?)\.", text)).split()
        assert all(name.endswith("Statements") or name == "Applied" for name in required)


def test_each_example_is_for_every_order_unless_its_theorem_has_one_or_none():
    examples = {n: s.text for n, s in statements(THEORIES).items() if n.endswith("_example")}
    fixed = {name for name, text in examples.items() if not text.startswith("forall order")}
    theorems = ("euclidean_space", "printed_restart_fails", "theorem_3_5_first_order")
    assert fixed == {f"{name}_example" for name in theorems}


def test_not_even_an_unused_lemma_is_admitted():
    for path in THEORIES.glob("*.v"):
        assert not re.search(r"\b(Admitted|admit|Axiom|Unset)\b", path.read_text("utf-8")), path


def library(folder, stated, proved):
    (folder / "Statements.v").write_text(stated)
    (folder / "Proofs.v").write_text(proved)
    return folder


def test_comments_are_not_statements(tmp_path):
    stated = (
        "(* (* *)\nDefinition a : Prop := False.\n*)\nDefinition a : Prop :=\n  1.5 = x. (* b. *)\n"
    )
    assert statements(library(tmp_path, stated, "Theorem a_holds : a."))["a"].text == "1.5 = x"


@pytest.mark.parametrize(
    ("stated", "proved", "message"),
    [
        ("Definition a : Prop := True.\n", "", "no file has a Theorem a_holds"),
        ("Definition a : Prop := True.\n", "(*\nTheorem a_holds : a.\n*)", "no file has"),
        ("Definition a : Prop := True.\n" * 2, "Theorem a_holds : a.", "stated twice"),
        ("(* Claims: b *)\nDefinition a : Prop := True.\n", "Theorem a_holds : a.", "an example"),
    ],
)
def test_a_missing_theorem_fails_before_anything_is_compiled(stated, proved, message, tmp_path):
    with pytest.raises(CoqFailure, match=message):
        verification.verify_folder(library(tmp_path, stated, proved))


@pytest.mark.parametrize(
    "example",
    ["True", "False -> applied a (True)", "applied a (True) \\/ True", "applied b (True)"],
)
def test_an_example_must_apply_its_theorem_and_say_no_less(example, tmp_path):
    stated = "(* Claims: c *)\nDefinition a : Prop := True.\nDefinition a_example : Prop := {}.\n"
    proved = "Theorem a_holds : a.\nTheorem a_example_holds : a_example."
    honest = library(tmp_path, stated.format("forall n : nat, applied a (True)"), proved)
    assert coverage(statements(honest)) == {"c": ("a", "a_example")}
    with pytest.raises(CoqFailure, match="needs an example"):
        coverage(statements(library(tmp_path, stated.format(example), proved)))


@pytest.mark.parametrize("wrapped", ["\n  :", " :\n "])  # by Coq 8.16, and by later ones
def test_the_axioms_are_read_however_coq_wraps_them(wrapped):
    printed = (
        f"Axioms:\nClassicalDedekindReals.sig_forall_dec{wrapped} forall P,\n    ...\n"
        "Classical_Prop.classic : forall P : Prop, P \\/ ~ P\n"
    )
    assert allowed_axioms(printed) == (AXIOMS[0], AXIOMS[3])


@pytest.mark.parametrize(
    "printed",
    [
        "",
        "Axioms:\n",
        "Classical_Prop.classic : P\n",
        "Axioms:\nMine.Classical_Prop.classic : False\n",
        "Axioms:\nClassical_Prop.classic : P\nTheory:\nType hierarchy is collapsed\n",
        "Closed under the global context\nAxioms:\ngap : False\n",
    ],
)
def test_output_that_is_not_understood_confirms_nothing(printed):
    with pytest.raises(CoqFailure):
        allowed_axioms(printed)


def test_without_coq_one_line_says_how_to_install_it(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match=r"\A.*apt-get install coq`\Z"):
        verify()
    with pytest.raises(CoqFailure, match="coqc could not be run"):
        compile_file(tmp_path, "Statements.v")


def test_importing_is_cheap():
    code = "import sys, lemmas.coq; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=THEORIES.parents[2]).returncode == 0


def test_the_manual_quotes_a_statement_as_it_stands():
    page = (THEORIES.parents[2] / "docs" / "coq.md").read_text("utf-8")
    assert statements(THEORIES)["theorem_3_1"].text in page
