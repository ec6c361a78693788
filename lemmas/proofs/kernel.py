"""Chains of inequalities, in which every link carries a certificate.

A link from one line to the next is accepted when

    next − current = Σ multiplier·(right − left of a cited fact) + rest,

where the multipliers and the rest are visibly non-negative. An equation may have any multiplier.
Read `fact.times(m)` as: replace m·left by m·right.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from inspect import signature
from types import TracebackType
from typing import Concatenate, ParamSpec, Self

from sympy import Expr, S

from lemmas.proofs.facts import Citation, Fact, conclude
from lemmas.proofs.goal import Goal
from lemmas.proofs.normal_form import is_nonnegative, is_zero, require_defined
from lemmas.proofs.printing import show
from lemmas.proofs.terms import Refused

__all__ = ["BrokenProof", "Chain", "Citation", "Fact", "Link", "Proof", "proof_of", "proves"]

_P = ParamSpec("_P")


class BrokenProof(Exception):
    """A link does not follow. This faults the proof, and need not make the claim false."""

    def __init__(self, proof: str, step: str, reason: str) -> None:
        super().__init__(proof, step, reason)
        self.proof, self.step, self.reason = proof, step, reason

    def __str__(self) -> str:
        return f"{self.proof}, step '{self.step}': {self.reason}"


@dataclass(frozen=True)
class Link:
    name: str
    statement: str
    certificate: str


@dataclass(frozen=True)
class Proof:
    name: str
    steps: tuple[Link, ...]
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
        self._steps: list[Link] = []
        self._reached = conclude(name, S.Zero, S.Zero, is_equation=True)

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
        self._reached = conclude(self._name, line, line, is_equation=True)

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
        self._steps.append(Link(step, str(fact), fact.name))
        self._reached = fact
        return fact.named(step)

    def finish(self, summarise: bool = True) -> Proof:
        """End the proof. Leave out the summary where each step is a result of its own."""
        conclusion = self._reached.named(self._name).resting_on(*self._setting)
        steps = list(self._steps)
        if summarise and steps[-1].statement != str(conclusion):
            steps.append(Link("conclusion", str(conclusion), "the ends of the chain above"))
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
        self._steps.append(Link(step, str(link), certificate))
        before, cited = self._reached, (citation.fact for citation in citations)
        is_equation = is_equation and before.is_equation
        self._reached = conclude(step, before.left, line, before, *cited, is_equation=is_equation)
        return self._reached


def proves(title: str) -> Callable[[Callable[Concatenate[Chain, _P], None]], Callable[_P, Proof]]:
    """Turn a function that fills a chain into one that returns its proof, and checks it once.

    The title may have the function's arguments in braces.
    """

    def decorate(fill: Callable[Concatenate[Chain, _P], None]) -> Callable[_P, Proof]:
        def prove(*args: _P.args, **kwargs: _P.kwargs) -> Proof:
            named = signature(fill).bind(None, *args, **kwargs).arguments
            with Chain(title.format(**named)) as chain:
                fill(chain, *args, **kwargs)
                return chain.finish()

        return cache(prove)  # type: ignore[return-value]

    return decorate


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


def proof_of(statement: Goal, proofs: Sequence[Proof]) -> Proof:
    """The proof that ends in a statement, up to terms moved across, from its premises alone."""
    reason = f"no chain ends in {statement}"
    for proof in proofs:
        fact = proof.conclusion
        is_same = is_zero(fact.slack - (statement.right - statement.left))
        if (statement.is_equation and not fact.is_equation) or not is_same:
            continue
        if extra := [str(one) for one in fact.basis.premises if one not in statement.premises]:
            reason = f"'{proof.name}' uses a premise that the statement lacks: {'; '.join(extra)}"
        elif any(limit != statement.steps for limit in fact.basis.limits):
            reason = f"'{proof.name}' holds for other steps k than the statement"
        else:
            return proof
    raise BrokenProof(statement.title, "conclusion", reason)
