"""Proofs of the paper's claims with the order p left symbolic. See docs/proofs.md."""

from collections.abc import Callable
from functools import cache

from lemmas.proofs import upper_claims
from lemmas.proofs.anchored import claims as anchored_claims
from lemmas.proofs.goal import Goal
from lemmas.proofs.hard import claims as hard_claims
from lemmas.proofs.kernel import BrokenProof, Link, Proof, proof_of
from lemmas.proofs.terms import Refused

__all__ = ["PROVED_CLAIMS", "BrokenProof", "Goal", "Link", "Proof", "proofs_of", "statements_of"]

_TOPICS = (upper_claims, hard_claims, anchored_claims)
_PROOFS: dict[str, Callable[[], list[Proof]]] = {
    claim: proofs for topic in _TOPICS for claim, proofs in topic.PROOFS.items()
}
_GOALS = {claim: goals for t in _TOPICS for goals in [cache(t.goals)] for claim in t.PROOFS}

PROVED_CLAIMS: tuple[str, ...] = tuple(_PROOFS)


def statements_of(claim_id: str) -> tuple[Goal, ...]:
    """What a proof of the claim has to end in. Empty if it has no proof."""
    try:
        return _GOALS[claim_id]().get(claim_id, ()) if claim_id in _GOALS else ()
    except Refused as refusal:
        raise BrokenProof(claim_id, "statement", str(refusal)) from refusal


def proofs_of(claim_id: str) -> list[Proof]:
    """The claim's proofs, checked on first use. Empty if it has none.

    Raises `BrokenProof` unless each of its statements ends a chain, from no premise but its own.
    """
    proofs = _PROOFS[claim_id]() if claim_id in _PROOFS else []
    if proofs and not statements_of(claim_id):
        raise BrokenProof(claim_id, "conclusion", "the claim has no formal statement")
    for statement in statements_of(claim_id):
        proof_of(statement, proofs)
    return proofs
