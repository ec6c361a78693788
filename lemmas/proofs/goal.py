"""A goal: the two sides that a chain must end in, and the conditions that it may use."""

from dataclasses import dataclass

import sympy
from sympy import Expr

from lemmas.proofs.printing import show


@dataclass(frozen=True, init=False)
class Condition:
    """A condition in words, with a {} for each expression. Two that only print alike differ.

    With `alternatives`, it says that at least one of those holds.
    """

    text: str
    values: tuple[Expr, ...]
    alternatives: tuple["Condition", ...]

    def __init__(
        self, text: str, *values: Expr, alternatives: tuple["Condition", ...] = ()
    ) -> None:
        object.__setattr__(self, "alternatives", alternatives)
        object.__setattr__(self, "text", text)
        object.__setattr__(self, "values", tuple(sympy.sympify(x, strict=True) for x in values))

    def __str__(self) -> str:
        first, *pieces = self.text.split("{}")
        shown = (show(value) + piece for value, piece in zip(self.values, pieces, strict=True))
        return first + "".join(shown)


HIGH_ORDER = Condition("p ≥ 2")
FIRST_ORDER = Condition("p = 1")


def relation(left: Expr, right: Expr, is_equation: bool) -> str:
    return f"{show(left)} {'=' if is_equation else '≤'} {show(right)}"


@dataclass(frozen=True)
class Goal:
    """left ≤ right, or left = right. A free k runs over 1..steps, or without end."""

    title: str
    left: Expr
    right: Expr
    premises: tuple[Condition, ...]
    is_equation: bool = False
    steps: Expr | None = None

    def __str__(self) -> str:
        scope = "" if self.steps is None else f", for k ≤ {show(self.steps)}"
        return relation(self.left, self.right, self.is_equation) + scope
