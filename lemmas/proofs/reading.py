"""A statement's formula in the symbols of the proofs, so that a chain ends in that very formula."""

import operator
from collections.abc import Callable, Mapping
from typing import Any

import sympy
from sympy import Expr

from lemmas.claims.stated import Statement
from lemmas.proofs.normal_form import is_nonnegative
from lemmas.proofs.notation import F, anywhere
from lemmas.proofs.terms import Dot, Norm, Refused, Total, k, squared, total
from lemmas.terms.syntax import Term, parse, parse_term

# What a name stands for: an expression, or a function of the step. A longer formula may be a key.
Symbols = Mapping[str, Expr | Callable[..., Expr]]

_OPERATORS: dict[str, Callable[..., Any]] = {
    "neg": operator.neg,
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv},
    "^": operator.pow,
}
_SUPREMUM = sympy.Dummy("sup", real=True)


def sides(statement: Statement, symbols: Symbols, step: Expr, gram: bool = False) -> list[Expr]:
    """The smaller side and the larger one at a step. They must compare for every x of X.

    With `gram`, what is written norm(y)^2 is an inner product.
    """
    [(left, sign, right)] = parse(statement.text)
    if sign != "<=":
        raise Refused(f"a chain ends in ≤, and {statement.text} has {sign}")
    reader = _Reader(statement, symbols, gram)
    # The normal form has no root of a sum, so a norm that is below a root is squared.
    if (left.value, right.value) == ("norm", "sqrt"):
        left, right = Term("^", (left, parse_term("2"))), right.args[0]
    small, large = (reader.read(side, {"k": step}) for side in (left, right))
    if not reader.suprema:
        return [small, large]
    # A bound on one supremum from above is a bound at every point.
    slope = sympy.diff(small - large, _SUPREMUM)
    is_alone = len(reader.suprema) == 1 and not any(
        side.has_u for side in statement.formula.comparisons[0][:2]
    )
    if not is_alone or slope.has(_SUPREMUM) or not is_nonnegative(slope):
        raise Refused(f"{statement.text} does not bound its supremum from above")
    return [side.xreplace({_SUPREMUM: reader.suprema[0]}) for side in (small, large)]


class _Reader:
    def __init__(self, statement: Statement, symbols: Symbols, gram: bool) -> None:
        self.let, self.gram = statement.language.let, gram
        self.symbols = {parse_term(text): value for text, value in symbols.items()}
        self.suprema: list[Expr] = []

    def read(self, term: Term, scope: Mapping[str, Expr]) -> Expr:
        name = str(term.value)
        if term.op == "name" and name in scope:
            return scope[name]
        if term.op == "name" or term in self.symbols:
            return self._at(term, scope["k"])
        match term.op:
            case "number":
                return sympy.Rational(name)
            case "index":
                return self._at(parse_term(name), self.read(term.args[0], scope))
            case "over":
                body, index, first, stop = term.args
                count = self.read(stop, scope) - 1
                if name != "sum" or self.read(first, scope) != 1 or len(scope) > 1 or count.has(k):
                    raise Refused("the proofs have only sums that start at 1, and none in another")
                return total(self.read(body, {**scope, str(index.value): k}), count)
            case "call" if name == "best":
                value, *rest = term.args
                return self._at(value, self._at(Term("call", tuple(rest), "argmin"), scope["k"]))
        args = [self.read(arg, scope) for arg in term.args]
        if self.gram and term.op == "^" and term.args[0].value == "norm" and args[1] == 2:
            return squared(*args[0].args)
        return self._call(name, *args) if term.op == "call" else _OPERATORS[term.op](*args)

    def _at(self, term: Term, step: Expr) -> Expr:
        if term in self.symbols:
            value = self.symbols[term]
            return value if isinstance(value, Expr) else value(step)
        if term.value not in self.let:
            raise Refused(f"the proofs have no symbol for {term.value}")
        return self.read(parse_term(self.let[str(term.value)]), {"k": step})

    def _call(self, name: str, y: Expr, *rest: Expr) -> Expr:
        match name:
            case "F":
                return F(y)
            case "norm":
                return Norm(y)
            case "dot":
                return _dot(y, *rest)
            case "factorial":
                return sympy.factorial(y)
            case "sup" | "gap" | "residue":
                at = {"gap": anywhere, "residue": y}.get(name)
                self.suprema.append(y if at is None else Dot(F(at), y - anywhere))
                return _SUPREMUM
        if not callable(function := self.symbols.get(parse_term(name))):
            raise Refused(f"the proofs have no function {name}")
        return function(y, *rest)


def _dot(y: Expr, z: Expr) -> Expr:
    """The proofs have no sum of vectors, so an inner product goes inside it."""
    factor, rest = y.as_coeff_Mul()
    if rest.func == Total and not z.has(k):
        return factor * total(Dot(rest.args[0], z), rest.args[1])
    return Dot(y, z)
