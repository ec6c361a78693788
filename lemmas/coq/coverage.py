"""Which of the statements in theories/*Statements.v make up each claim of the ledger."""

import re

from lemmas.coq.sources import THEORIES, CoqStatement, statements
from lemmas.coq.toolchain import CoqFailure


def coverage(stated: dict[str, CoqStatement]) -> dict[str, tuple[str, ...]]:
    """Each claim's theorems, and then their examples. A theorem without an example is refused."""
    covered: dict[str, list[str]] = {}
    for name, statement in stated.items():
        example = stated.get(f"{name}_example")
        if statement.claims and not (example and _applies(example.text, name)):
            raise CoqFailure(
                f"{name} needs an example that applies it: "
                f"Definition {name}_example : Prop := forall ... : nat, applied {name} (...)."
            )
        for claim in statement.claims:
            covered.setdefault(claim, []).append(name)
    return {
        claim: (*names, *(f"{name}_example" for name in names)) for claim, names in covered.items()
    }


def _applies(example: str, theorem: str) -> bool:
    """Whether the example is `applied theorem (...)` for all sizes, and nothing weaker."""
    while (shorter := re.sub(r"\([^()]*\)", "□", example)) != example:
        example = shorter
    return bool(re.fullmatch(rf"(forall [\w ]+ : nat,\s+)?applied {theorem}\s+□", example))


COVERED = coverage(statements(THEORIES))
