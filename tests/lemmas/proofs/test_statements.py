"""A claim is proved only if a chain ends in its statement, from no other premise."""

import ast
from dataclasses import replace
from pathlib import Path

import pytest

import lemmas.proofs
from lemmas.claims.ledger import LEDGER
from lemmas.proofs import PROVED_CLAIMS, BrokenProof, proofs_of, statements_of
from lemmas.proofs import goals as stated
from lemmas.proofs.descent import initial_energy
from lemmas.proofs.kernel import Chain, Fact, proof_of

PACKAGE = Path(lemmas.proofs.__file__).parent


def _restated(statement):
    with Chain("restated") as chain:
        chain.record("it is so", Fact("so", statement.left, statement.right, statement.is_equation))
        return chain.finish()


@pytest.mark.parametrize("claim", PROVED_CLAIMS)
def test_another_result_does_not_prove_the_claim(claim, monkeypatch):
    assert claim in LEDGER
    for stand_in in ([initial_energy()], [], [*map(_restated, statements_of(claim))]):
        monkeypatch.setitem(lemmas.proofs._PROOFS, claim, stand_in.copy)
        with pytest.raises(BrokenProof):
            proofs_of(claim)


def test_each_claim_is_stated_once_and_has_a_proof():
    stated_claims = [claim for topic in lemmas.proofs._TOPICS for claim in topic.goals()]
    assert sorted(stated_claims) == sorted(PROVED_CLAIMS)
    assert len(lemmas.proofs._TOPICS) == len(list(PACKAGE.rglob("*claims.py")))


def test_a_claim_without_a_statement_is_not_proved(monkeypatch):
    monkeypatch.delitem(lemmas.proofs._GOALS, "regret")
    with pytest.raises(BrokenProof, match="no formal statement"):
        proofs_of("regret")


@pytest.mark.parametrize(
    ("claim", "premise"),
    [
        ("step-sum", stated.MINTY),
        ("gap-rate", stated.MONOTONE),
        ("gap-rate", stated.SMOOTH),
        ("residue-rate", stated.DIAMETER),
        ("local-order", stated.ACCURATE),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_premise_that_the_statement_lacks_is_named(claim, premise):
    [statement] = statements_of(claim)
    fewer = replace(statement, premises=tuple(set(statement.premises) - {premise}))
    with pytest.raises(BrokenProof) as caught:
        proof_of(fewer, proofs_of(claim))
    assert caught.value.reason.endswith(f"the statement lacks: {premise}")


def test_the_sides_the_relation_and_the_range_must_agree():
    [step] = (one for one in statements_of("contract") if one.title.endswith("meets the step"))
    changes = [{"right": step.right / 2}, {"left": 2 * step.left}, {"is_equation": True}]
    for change in (*changes, {"steps": None}, {"steps": 2 * step.steps}):
        with pytest.raises(BrokenProof):
            proof_of(replace(step, **change), proofs_of("contract"))


def test_a_contract_needs_no_model_no_smoothness_and_mostly_no_bounded_set():
    theorems = [one for one in statements_of("contract") if "Algorithm 1" not in one.title]
    for statement in theorems:
        used = proof_of(statement, proofs_of("contract")).premises
        assert not any(word in text for text in used for word in ("Taylor", "subprob", "Lipschitz"))
        assert (str(stated.DIAMETER) in used) == (statement.title == "Theorem 3.7")
    assert len(theorems) >= 13


def _names_in(path):
    fields = ("id", "attr", "name")
    return {
        getattr(node, f, None)
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        for f in fields
    }


@pytest.mark.parametrize("path", sorted(PACKAGE.rglob("*.py")), ids=lambda path: path.stem)
def test_only_trusted_modules_state_facts(path):
    trusted = path.stem.endswith(("premises", "rules")) or path.stem in (
        "goal",
        "facts",
        "kernel",
        "classical",
    )
    powers = {
        "given",
        "assume",
        "conclude",
        "Basis",
        "_based",
        "_grounded",
        "_reached",
        "__setattr__",
    }
    assert trusted or not powers & _names_in(path)
