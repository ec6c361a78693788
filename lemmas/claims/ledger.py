"""The paper's claims. An entry holds the status to expect; an audit computes the actual one."""

import tomllib
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Claim:
    """`formula` is TeX. `constant` names the claim's field in `lemmas.claims.constants.Constants`.

    `finding` sums up what is wrong with the claim, and is shown only if the evidence agrees.
    """

    id: str
    title: str
    place: str
    statement: str
    formula: list[str]
    premises: str
    expected: str
    constant: str | None = None
    finding: str = ""


_ENTRIES = Path(__file__).parent / "entries"
_TOPICS = ("upper_bounds", "lower_bound", "optimality", "anchored")

LEDGER: dict[str, Claim] = {
    claim: Claim(claim, **entry)
    for topic in _TOPICS
    for claim, entry in tomllib.loads((_ENTRIES / f"{topic}.toml").read_text("utf-8")).items()
}
