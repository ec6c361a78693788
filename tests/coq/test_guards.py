"""Proof files that compile but do not prove their statement, in a library of two files."""

import shutil

import pytest

from lemmas.coq import CoqFailure
from lemmas.coq.sources import THEORIES
from lemmas.coq.toolchain import compile_all, recheck_all
from lemmas.coq.verification import Theorem, check_theorems

TRUE, FALSE = "forall n, 0 + n = n", "forall n, 0 + n = 0"


def confirm(folder, statement, proof):
    (folder / "Statements.v").write_text(f"Definition claim : Prop := {statement}.\n")
    (folder / "Proofs.v").write_text(f"From Perseus Require Import Statements.\n{proof}\n")
    compile_all(folder)
    return check_theorems(folder)


def holds(script):
    return f"\nTheorem claim_holds : claim. Proof. {script}"


def test_an_honest_proof_is_confirmed(tmp_path):
    found = confirm(tmp_path, TRUE, holds("now intro. Qed."))
    assert found == {"claim": Theorem("claim", TRUE, ())}


CHEATS = {
    "admitted": (holds("Admitted."), "standard axioms: Proofs.claim_holds"),
    "admitted lemma": (
        "Lemma gap : False. Admitted." + holds("destruct gap. Qed."),
        "standard axioms: Proofs.gap",
    ),
    "axiom with a standard name": (
        "Module Classical_Prop. Axiom classic : False. End Classical_Prop."
        + holds("destruct Classical_Prop.classic. Qed."),
        "standard axioms: Proofs.Classical_Prop.classic",
    ),
    "endless recursion": (
        "Unset Guard Checking. Fixpoint loop (n : nat) : False := loop n. Set Guard Checking."
        + holds("destruct (loop 0). Qed."),
        "loop is assumed to be guarded",
    ),
    "weaker statement": (
        "Theorem claim_holds : 0 + 0 = 0. Proof. easy. Qed.",
        'expected to have type "Statements.claim"',
    ),
    "statement redefined": (
        "Definition claim := True." + holds("easy. Qed."),
        'expected to have type "Statements.claim"',
    ),
    "hidden hypothesis": (
        "Section S. Hypothesis no : False." + holds("destruct no. Qed. End S."),
        'expected to have type "Statements.claim"',
    ),
    "abandoned": (holds("Abort."), "claim_holds was not found"),
    "wrong": (holds("easy. Qed."), r'Proofs\.v", line 3'),
}


@pytest.mark.parametrize("cheat", CHEATS)
def test_a_false_statement_is_never_confirmed(cheat, tmp_path):
    proof, message = CHEATS[cheat]
    with pytest.raises(CoqFailure, match=message):
        confirm(tmp_path, FALSE, proof)


def test_a_file_cannot_lend_its_axiom_a_standard_name(tmp_path):
    (tmp_path / "Classical_Prop.v").write_text("Axiom classic : False.\n")
    proof = "From Perseus Require Classical_Prop." + holds("destruct Classical_Prop.classic. Qed.")
    with pytest.raises(CoqFailure, match=r"CheckTheorems\.v.*Not equal"):
        confirm(tmp_path, FALSE, proof)


def test_files_that_require_each_other_are_named(tmp_path):
    for name, other in ("AB", "BA"):
        (tmp_path / f"{name}.v").write_text(f"From Perseus Require {other}.\n")
    with pytest.raises(CoqFailure, match="require each other"):
        compile_all(tmp_path)


def test_coqchk_refuses_a_damaged_file(tmp_path):
    (tmp_path / "Small.v").write_text("Definition small := 0.\n")
    compile_all(tmp_path)
    recheck_all(tmp_path)
    (tmp_path / "Small.vo").write_bytes((tmp_path / "Small.vo").read_bytes()[:-40])
    with pytest.raises(CoqFailure, match="coqchk failed"):
        recheck_all(tmp_path)


EMPTIED = {
    "at the start": "forall n : nat, False -> n = n",
    "at the end": "forall n : nat, n = n -> forall m : nat, m = n -> False -> m = n",
    "for one size": "forall n : nat, n = 1 -> n = n",
    "in a conjunction": "forall n : nat, n = n /\\ (False -> n = n)",
    "under an exists": "forall n : nat, exists m, m = n /\\ (m = S n -> n = n)",
    "under a let": "forall n : nat, let m := n in m = 1 -> n = n",
}


def test_the_example_of_an_emptied_theorem_is_false_so_that_no_proof_can_pass(tmp_path):
    lines = ["From Perseus Require Import Applied."]
    for n, theorem in enumerate(EMPTIED.values()):
        lines += [
            f"Definition claim_{n} : Prop := {theorem}.",
            f"Goal ~ forall size : nat, applied claim_{n} (fun n : nat => n = size).",
            "intros H. specialize (H 2). unfold such_that in H. decompose [ex and] H.",
            "all: congruence || tauto. Qed.",
        ]
    shutil.copy(THEORIES / "Applied.v", tmp_path)
    (tmp_path / "Emptied.v").write_text("\n".join(lines))
    compile_all(tmp_path)
    assert (tmp_path / "Emptied.vo").exists()
