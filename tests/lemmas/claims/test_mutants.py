"""The mutants themselves, and those of the two statements that have no theorem in Coq."""

import pytest

from lemmas.claims import perseus, sections
from lemmas.proofs import BrokenProof, goals, proofs_of
from lemmas.proofs.kernel import proof_of
from lemmas.proofs.terms import Refused
from tests.coq.mutants import of_statement, slips


def test_each_number_exponent_constant_index_sign_and_direction_is_changed():
    assert set(slips("lam[k] <= 2*D^p - r", perseus.LANGUAGE)) == {
        *("lam[(k + 1)] <= 2*D^p - r", "lam[(k - 1)] <= 2*D^p - r"),
        *("lam[k] >= 2*D^p - r", "lam[k] == 2*D^p - r"),
        *("lam[k] <= 1*D^p - r", "lam[k] <= 3*D^p - r", "lam[k] <= 2/D^p - r"),
        *("lam[k] <= 2*(2*D)^p - r", "lam[k] <= 2*D^(p + 1) - r", "lam[k] <= 2*D^(p - 1) - r"),
        *("lam[k] <= 2*D^p + r", "lam[k] <= 2*D^p - r[k-1]"),
    }


@pytest.mark.slow
@pytest.mark.parametrize("claim", ["model-monotone", "model-curvature"])
def test_no_chain_of_sympy_ends_in_a_changed_statement(claim, monkeypatch):
    name, proofs = claim.upper().replace("-", "_"), proofs_of(claim)

    def is_proved(statement):
        monkeypatch.setattr(sections, name, statement)
        try:
            return all(proof_of(goal, proofs) for goal in goals.goals()[claim])
        except (BrokenProof, Refused):
            return False

    original = getattr(sections, name)
    assert is_proved(original)
    assert [str(m) for m in of_statement(original) if is_proved(m.changes[original])] == []
