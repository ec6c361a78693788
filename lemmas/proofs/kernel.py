"""Chains of inequalities, in which every link carries a certificate.

A link from one line to the next is accepted when

    next − current = Σ multiplier·(right − left of a cited fact) + rest,

where the multipliers and the rest are visibly non-negative. An equation may have any multiplier.
Read `fact.times(m)` as: replace m·left by m·right.
"""

from dataclasses import dataclass, replace
from types import TracebackType
from typing import Self

import sympy
from sympy import Expr, S

from lemmas.proofs.normal_form import is_nonnegative, is_zero, require_defined
from lemmas.proofs.printing import show
from lemmas.proofs.terms import Refused


class BrokenProof(Exception):
    """A link does not follow. This faults the proof, and need not make the claim false."""

    def __init__(self, proof: str, step: str, reason: str) -> None:
        super().__init__(proof, step, reason)
        self.proof, self.step, self.reason = proof, step, reason

    def __str__(self) -> str:
        return f"{self.proof}, step '{self.step}': {self.reason}"


@dataclass(frozen=True)
class Fact:
    """left ≤ right, or left = right, with all that it rests on.

    A fact with k in it holds for each step k. Only the trusted modules build one directly.
    """

    name: str
    left: Expr
    right: Expr
    is_equation: bool = False
    premises: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for side in ("left", "right"):
            object.__setattr__(self, side, sympy.sympify(getattr(self, side), strict=True))
            require_defined(getattr(self, side))

    def __str__(self) -> str:
        return f"{show(self.left)} {'=' if self.is_equation else '≤'} {show(self.right)}"

    @property
    def slack(self) -> Expr:
        return self.right - self.left

    def times(self, multiplier: Expr) -> "Citation":
        return Citation(self, sympy.sympify(multiplier, strict=True))

    def resting_on(self, *facts: "Fact") -> "Fact":
        sources = (*facts, self)
        premises = dict.fromkeys(text for fact in sources for text in fact.premises)
        assumed = dict.fromkeys(text for fact in sources for text in fact.assumed)
        return replace(self, premises=tuple(premises), assumed=tuple(assumed))


@dataclass(frozen=True)
class Citation:
    fact: Fact
    multiplier: Expr = S.One


@dataclass(frozen=True)
class Step:
    name: str
    statement: str
    certificate: str


@dataclass(frozen=True)
class Proof:
    name: str
    steps: tuple[Step, ...]
    conclusion: Fact

    @property
    def premises(self) -> tuple[str, ...]:
        return self.conclusion.premises

    @property
    def assumed(self) -> tuple[str, ...]:
        return self.conclusion.assumed

    def times(self, multiplier: Expr) -> Citation:
        return self.conclusion.times(multiplier)


Reason = Fact | Citation | Proof


class Chain:
    """Builds one proof. Use it in a `with` block, so that every refusal names the proof.

    `setting` holds premises that are built into the symbols, and so are never cited.
    """

    def __init__(self, name: str, *setting: Fact) -> None:
        self._name = name
        self._setting = setting
        self._steps: list[Step] = []
        self._reached = Fact(name, S.Zero, S.Zero, is_equation=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        if isinstance(error, Refused):
            place = f"after {self._steps[-1].name}" if self._steps else "first"
            raise BrokenProof(self._name, place, str(error)) from error

    def start(self, line: Expr) -> None:
        """Begin a new run of lines. Earlier ones count only where they are cited."""
        self._reached = Fact(self._name, line, line, is_equation=True)

    def at_most(self, step: str, line: Expr, *reasons: Reason) -> Fact:
        """Add a line, and return first line ≤ this line."""
        return self._link(step, line, reasons, is_equation=False)

    def equals(self, step: str, line: Expr, *reasons: Reason) -> Fact:
        return self._link(step, line, reasons, is_equation=True)

    def derive(self, step: str, left: Expr, right: Expr, *reasons: Reason) -> Fact:
        """left ≤ right in one link."""
        self.start(left)
        return self.at_most(step, right, *reasons)

    def record(self, step: str, fact: Fact) -> Fact:
        """Make the result of a rule a step of its own, and go on from there."""
        self._steps.append(Step(step, str(fact), fact.name))
        self._reached = fact
        return replace(fact, name=step)

    def finish(self, summarise: bool = True) -> Proof:
        """End the proof. Leave out the summary where each step is a result of its own."""
        conclusion = replace(self._reached, name=self._name).resting_on(*self._setting)
        steps = list(self._steps)
        if summarise and steps[-1].statement != str(conclusion):
            steps.append(Step("conclusion", str(conclusion), "the ends of the chain above"))
        return Proof(self._name, tuple(steps), conclusion)

    def _link(self, step: str, line: Expr, reasons: tuple[Reason, ...], is_equation: bool) -> Fact:
        citations = [
            reason if isinstance(reason, Citation) else reason.times(1) for reason in reasons
        ]
        try:
            link = Fact(step, self._reached.right, line, is_equation)
            certificate = _certify(link, citations)
        except Refused as error:
            raise BrokenProof(self._name, step, str(error)) from error
        self._steps.append(Step(step, str(link), certificate))
        ends = Fact(step, self._reached.left, line, is_equation and self._reached.is_equation)
        self._reached = ends.resting_on(self._reached, *(cited.fact for cited in citations))
        return self._reached


def _certify(link: Fact, citations: list[Citation]) -> str:
    rest = link.slack
    for cited in citations:
        require_defined(cited.multiplier)
        if not cited.fact.is_equation:
            if link.is_equation:
                raise Refused(f"an equation cannot rest on the inequality '{cited.fact.name}'")
            if not is_nonnegative(cited.multiplier):
                raise Refused(f"the multiplier of '{cited.fact.name}' may be negative")
        rest -= cited.multiplier * cited.fact.slack
    parts = [
        f"[{cited.fact.name}]" + ("" if cited.multiplier == 1 else f" × ({show(cited.multiplier)})")
        for cited in citations
    ]
    if is_zero(rest):
        return " + ".join(parts) or "both sides have the same normal form"
    if link.is_equation or not is_nonnegative(rest):
        raise Refused(f"the certificate does not give {link}")
    return " + ".join([*parts, "terms with non-negative coefficients, integers shifted to 0"])
