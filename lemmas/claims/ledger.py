"""The paper's claims. An entry holds the status to expect; an audit computes the actual one."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from lemmas.claims.catalogue import STATED
from lemmas.claims.printing import Lines

_PREMISES = {
    "smoothness": "the derivative of F of order p − 1 is L-Lipschitz",
    "monotonicity": "F is monotone",
    "uniform monotonicity": "F is uniformly monotone of order p with modulus μ",
    "strong monotonicity": "F is strongly monotone with modulus μ",
    "Minty": "the Minty condition holds at x*",
    "uniform Minty": "⟨F(x), x − x*⟩ ≥ μ‖x − x*‖^(p+1)",
    "strong Minty": "⟨F(x), x − x*⟩ ≥ μ‖x − x*‖²",
    "accuracy": "the subproblem is solved that accurately",
    "radius": "‖x_0 − x*‖ ≤ R",
}


@dataclass(frozen=True)
class Claim:
    """An entry's inequality and premises are printed from its statement in the catalogue.

    `formula` is TeX, for what the term language cannot say or the paper has wrong. `scope` is what
    the claim is about. `constant` names its field in `lemmas.claims.constants.Constants`.
    `finding` sums up what is wrong with the claim, and is shown only if the evidence agrees.
    """

    id: str
    title: str
    place: str
    statement: str
    scope: str
    expected: str
    formula: Sequence[str] = ()
    constant: str | None = None
    finding: str = ""

    @cached_property
    def lines(self) -> Lines | None:
        return STATED[self.id].lines() if self.id in STATED else None

    @property
    def premises(self) -> str:
        statements = STATED[self.id].statements if self.id in STATED else ()
        named = "; ".join(_PREMISES[name] for each in statements for name in each.premises)
        return f"{self.scope} On X: {named}." if named else self.scope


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
