"""What a file of this package provides."""

from dataclasses import dataclass

from sympy import Expr

from lemmas.coq.translation import to_coq


@dataclass(frozen=True)
class Tie:
    """Something for Coq to prove, and what it means if Coq cannot."""

    goal: str
    proof: str
    failure: str


@dataclass(frozen=True)
class Ties:
    imports: str  # Coq commands
    context: str  # Coq commands that declare the SymPy symbols under their own names, and q
    unfolded: str  # the definitions to unfold, separated by spaces
    constants: list[tuple[str, Expr]]  # each as a term in Coq, and as an expression in Python

    def constant(self, term: str, value: Expr) -> Tie:
        return Tie(
            f"{term} = {to_coq(value)}",
            f"pose proof (pos_INR q); cbv beta iota delta [{self.unfolded}]; same_constant q",
            f"Coq cannot show that its `{term}` is Python's {value}",
        )

    def ties(self) -> list[Tie]:
        return [self.constant(term, value) for term, value in dict.fromkeys(self.constants)]
