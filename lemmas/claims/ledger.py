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


_FIRST_TOPICS = ("upper_bounds", "lower_bound", "optimality", "anchored")


def read_ledger(folder: Path) -> dict[str, Claim]:
    """Every entry of the folder's files: the paper's topics in its order, then the rest by name."""
    topics = {path.stem for path in folder.glob("*.toml")}
    first = [topic for topic in _FIRST_TOPICS if topic in topics]
    ledger: dict[str, Claim] = {}
    for topic in (*first, *sorted(topics - set(first))):
        for claim, entry in tomllib.loads((folder / f"{topic}.toml").read_text("utf-8")).items():
            if claim in ledger:
                raise ValueError(f"{topic}.toml gives the claim {claim!r} a second entry")
            ledger[claim] = Claim(claim, **entry)
    return ledger


LEDGER = read_ledger(Path(__file__).parent / "entries")
