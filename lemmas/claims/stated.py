"""A statement is data: a formula, and the names of its premises.

The ledger prints it, the checker evaluates it, and the ties hold Coq's theorem to it.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from lemmas.terms.evaluation import Evaluation
from lemmas.terms.meaning import Language
from lemmas.terms.nodes import Formula
from lemmas.terms.sides import Sides, decide_all


@dataclass(frozen=True)
class Statement:
    """`to_accuse` are premises that only a violation needs, since the proof uses less."""

    language: Language
    text: str
    premises: tuple[str, ...] = ()
    to_accuse: tuple[str, ...] = ()

    @cached_property
    def formula(self) -> Formula:
        return self.language.formula(self.text)


class Frame:
    """Step k of a run, where the names of one language have values."""

    def __init__(self, language: Language, values: Evaluation, k: int) -> None:
        self.language, self.values, self.k = language, values, k
        self.place = values.at(k)

    def __getitem__(self, name: str) -> Any:
        return self.place[self.language[name]]

    def sides(self, statement: Statement) -> list[Sides]:
        return self.place.sides(statement.formula)

    def decide(self, statement: Statement) -> bool | None:
        return decide_all(self.sides(statement))

    def give(self, **known: Any) -> Self:
        """Use values that the caller has already worked out."""
        for name, value in known.items():
            self.place[self.language[name]] = value
        return self

    def supposing(self, **known: Any) -> "Frame":
        """The same step, with other values for these names."""
        return Frame(self.language, self.values.branch(), self.k).give(**known)
