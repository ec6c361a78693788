"""What a file of this package provides: `Ties` for constants, or `StatedTies` for statements."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sympy import Expr

from lemmas.claims.stated import Statement
from lemmas.coq.formulas import proposition
from lemmas.coq.toolchain import CoqFailure
from lemmas.coq.translation import to_coq


@dataclass(frozen=True)
class Tie:
    """Something for Coq to prove, and what it means if Coq cannot."""

    goal: str
    proof: str
    failure: str


@dataclass(frozen=True)
class Group:
    imports: str  # Coq commands
    context: str  # Coq commands that declare the variables of the goals
    unfolded: str  # the definitions to unfold, separated by spaces

    def ties(self) -> list[Tie]:
        raise NotImplementedError


@dataclass(frozen=True)
class Ties(Group):
    """The context declares the SymPy symbols under their own names, and q."""

    constants: list[tuple[str, Expr]]  # each as a term in Coq, and as an expression in Python

    def constant(self, term: str, value: Expr) -> Tie:
        return Tie(
            f"{term} = {to_coq(value)}",
            f"pose proof (pos_INR q); cbv beta iota delta [{self.unfolded}]; same_constant q",
            f"Coq cannot show that its `{term}` is Python's {value}",
        )

    def ties(self) -> list[Tie]:
        return [self.constant(term, value) for term, value in dict.fromkeys(self.constants)]


@dataclass(frozen=True)
class Reading:
    """A goal in which {0}, {1}, … are formulas as functions of k, and {premises} are theirs."""

    of: str  # the theorem or definition in Coq
    statements: tuple[Statement, ...]
    goal: str
    proof: str = "unfolded; same"  # `unfolded` unfolds the definitions of the group


def bound(
    statement: Statement,
    theorem: str,
    *,
    given: str,
    scope: str,
    goal: str,
    proof: str = "unfolded; same",
) -> Reading:
    """That a claim says what a theorem concludes, with nothing left over but its premises.

    `theorem` is its name and the values of its first variables, between commas. The goal has
    {conclusion} for the rest of it. `given` is what the checker establishes before it evaluates
    the claim. `scope` has the signs and equations that the two spellings need to agree.
    """
    goal = goal.replace("{conclusion}", f"conclusion {applied(theorem)} ({{premises}} /\\ {given})")
    return Reading(theorem.split(", ")[0], (statement,), f"{scope} -> ({goal})", proof)


def applied(theorem: str) -> str:
    """A theorem's name and values, as `conclusion` and `findings` take them."""
    name, *values = theorem.split(", ")
    return f"{name} {''.join(f'({value}, ' for value in values)}tt{')' * len(values)}"


@dataclass(frozen=True)
class StatedTies(Group):
    names: Mapping[str, str]  # Coq's term for each name of a formula that it spells another way
    premises: Mapping[str, str]  # and for each premise
    readings: Sequence[Reading]

    def tie(self, reading: Reading) -> Tie:
        stated = reading.statements
        named = [name for each in stated for name in each.premises]
        if unknown := set(named) - set(self.premises):
            raise CoqFailure(f"the premise {min(unknown)!r} has no translation into Coq")
        goal = reading.goal.format(
            *(proposition(each, self.names) for each in stated),
            premises=" /\\ ".join(["True", *(f"({self.premises[name]})" for name in named)]),
        )
        unfolded = f"cbv beta iota delta [{self.unfolded}] in *"
        texts = " and ".join(each.text for each in stated)
        return Tie(
            goal,
            f"let unfolded := idtac; {unfolded} in (cbv beta; intros; {reading.proof})",
            f"Coq cannot show that its `{reading.of}` says {texts}",
        )

    def ties(self) -> list[Tie]:
        return [self.tie(reading) for reading in self.readings]
