"""A fact, with all that it rests on, and the ways to make one.

Anyone may write `Fact(...)`, which is a hypothesis and rests on itself. Only trusted modules call
`given`, `assume` and `conclude`.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import sympy
from sympy import Expr

from lemmas.proofs.goal import HIGH_ORDER, Condition, relation
from lemmas.proofs.normal_form import is_positive, require_defined
from lemmas.proofs.terms import Refused, has_free_k, high_order, k, n

_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Ground:
    """An inequality or equation that is taken without proof wherever `needs` are met."""

    name: str
    left: Expr
    right: Expr
    is_equation: bool
    needs: tuple[Condition, ...]
    steps: Expr | None
    is_classical: bool


@dataclass(frozen=True)
class Basis:
    premises: tuple[Condition, ...] = ()
    grounds: tuple[Ground, ...] = ()
    limits: tuple[Expr, ...] = ()  # a free k is at most each of these


@dataclass(frozen=True)
class Fact:
    """left ≤ right, or left = right, for every k within its limits, every n and every t > 0."""

    name: str
    left: Expr
    right: Expr
    is_equation: bool = False
    # Not an argument, so that an edited copy of a fact is a hypothesis again.
    basis: Basis = field(init=False)

    def __post_init__(self) -> None:
        for side in ("left", "right"):
            object.__setattr__(self, side, sympy.sympify(getattr(self, side), strict=True))
            require_defined(getattr(self, side))
        itself = Condition("{} = {}" if self.is_equation else "{} ≤ {}", self.left, self.right)
        object.__setattr__(self, "basis", Basis((*_order_premise(self), itself)))

    def __str__(self) -> str:
        return relation(self.left, self.right, self.is_equation)

    @property
    def slack(self) -> Expr:
        return self.right - self.left

    @property
    def premises(self) -> tuple[str, ...]:
        return tuple(map(str, self.basis.premises))

    @property
    def assumed(self) -> tuple[str, ...]:
        return _distinct(ground.name for ground in self.basis.grounds if ground.is_classical)

    def times(self, multiplier: Expr) -> "Citation":
        return Citation(self, sympy.sympify(multiplier, strict=True))

    def named(self, name: str) -> "Fact":
        return conclude(name, self.left, self.right, self, is_equation=self.is_equation)

    def resting_on(self, *facts: "Fact") -> "Fact":
        sources = (*facts, self)
        return conclude(self.name, self.left, self.right, *sources, is_equation=self.is_equation)


@dataclass(frozen=True)
class Citation:
    fact: Fact
    multiplier: Expr = sympy.S.One


def _distinct(items: Iterable[_Item]) -> tuple[_Item, ...]:
    return tuple(dict.fromkeys(items))


def _order_premise(fact: Fact) -> tuple[Condition, ...]:
    return (HIGH_ORDER,) if fact.left.has(high_order) or fact.right.has(high_order) else ()


def _based(fact: Fact, *bases: Basis, discharged: Collection[Condition] = ()) -> Fact:
    premises = (premise for basis in bases for premise in basis.premises)
    limits = _distinct(limit for basis in bases for limit in basis.limits)
    for limit in limits:
        if limit.has(k, n) or not (limit.is_integer and is_positive(limit)):
            raise Refused(f"{limit} is not a fixed positive number of steps")
    merged = Basis(
        _distinct([*(one for one in premises if one not in discharged), *_order_premise(fact)]),
        _distinct(ground for basis in bases for ground in basis.grounds),
        # Every limit allows k = 1, so a fact without k holds outright.
        limits if has_free_k(fact.left) or has_free_k(fact.right) else (),
    )
    object.__setattr__(fact, "basis", merged)
    return fact


def conclude(
    name: str,
    left: Expr,
    right: Expr,
    *sources: Fact,
    is_equation: bool = False,
    discharged: Collection[Condition] = (),
    adding: Sequence[Condition] = (),
    limits: Sequence[Expr] | None = None,
) -> Fact:
    """What a rule has shown to follow from its sources, within their limits or those given."""
    bases = [source.basis for source in sources]
    if limits is not None:
        bases = [Basis(basis.premises, basis.grounds, tuple(limits)) for basis in bases]
    fact = Fact(name, left, right, is_equation)
    return _based(fact, *bases, Basis(tuple(adding)), discharged=discharged)


def _grounded(
    fact: Fact,
    premises: tuple[Condition, ...],
    steps: Expr | None,
    sources: Sequence[Fact],
    is_classical: bool,
) -> Fact:
    limits = () if steps is None else (sympy.sympify(steps, strict=True),)
    basis = _based(fact, Basis(premises, (), limits), *(source.basis for source in sources)).basis
    sides = fact.left, fact.right, fact.is_equation
    ground = Ground(fact.name, *sides, basis.premises, steps, is_classical)
    return _based(fact, basis, Basis(grounds=(ground,)))


def given(
    name: str,
    premise: Condition,
    left: Expr,
    right: Expr,
    is_equation: bool = False,
    steps: Expr | None = None,
    sources: Sequence[Fact] = (),
) -> Fact:
    """What a premise says, for k ≤ steps. `sources` are the facts that it takes for granted."""
    return _grounded(Fact(name, left, right, is_equation), (premise,), steps, sources, False)


def assume(
    name: str,
    left: Expr,
    right: Expr,
    premise: Condition | None = None,
    sources: Sequence[Fact] = (),
    steps: Expr | None = None,
) -> Fact:
    """A classical inequality, which applies always or because of a premise."""
    return _grounded(Fact(name, left, right), (premise,) if premise else (), steps, sources, True)
