"""Proofs of the paper's claims with the order p left symbolic. See docs/proofs.md."""

from collections.abc import Callable

from lemmas.proofs import upper_claims
from lemmas.proofs.anchored import claims as anchored_claims
from lemmas.proofs.goal import Goal
from lemmas.proofs.hard import claims as hard_claims
from lemmas.proofs.kernel import BrokenProof, Link, Proof, proof_of

__all__ = [
    "PROVED_CLAIMS",
    "BrokenProof",
    "Goal",
    "Link",
    "Proof",
    "proofs_of",
    "statements_of",
]

_TOPICS = (upper_claims, hard_claims, anchored_claims)
_GOALS: dict[str, tuple[Goal, ...]] = {}
_PROOFS: dict[str, Callable[[], list[Proof]]] = {}
for _topic in _TOPICS:
    _GOALS |= _topic.GOALS
    _PROOFS |= _topic.PROOFS

PROVED_CLAIMS: tuple[str, ...] = tuple(_PROOFS)


def statements_of(claim_id: str) -> tuple[Goal, ...]:
    """What a proof of the claim has to end in. Empty if it has no proof."""
    return _GOALS.get(claim_id, ())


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
