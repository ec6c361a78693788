"""A formula as a tree. It is parsed, and never executed.

formula = sum {("<=" | ">=" | "==") sum}
sum     = product {("+" | "-") product}
product = signed {("*" | "/" | "@") signed}
signed  = ("+" | "-") signed | atom ["!"] [("^" | "**") signed]
atom    = number | name ["[" sum "]"] | name "(" arguments ")" | "(" sum ")" | "‖" sum "‖"
        | "⟨" sum "," sum "⟩"
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple, NoReturn

from flint import fmpq

from instances.arithmetic.numerals import rational
from instances.errors import MAX_NESTING, InputError, quoted
from instances.operators.parser import normalized

MAX_LENGTH = 2_000  # characters in one formula

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<name>[^\W\d]\w*)|\*\*|[<>=!]=|\|\||\S"
)
_SPELLINGS = {
    **{
        "**": "^",
        "≤": "<=",
        "⩽": "<=",
        "≥": ">=",
        "⩾": ">=",
        "||": "‖",
        "∥": "‖",
        "〈": "⟨",
        "〉": "⟩",
    },
    **{"λ": "lam", "lambda": "lam", "μ": "mu", "π": "pi", "√": "sqrt"},
}
_SIGNS = ("<=", ">=", "==")
_FIXES = {
    "<": "write <=, since balls cannot tell < from ≤. An inner product is dot(y, z)",
    ">": "write >=, since balls cannot tell > from ≥",
    "=": "write == for an equation",
    "!=": "only <=, >= and == compare",
    "|": "write abs(a) or norm(y)",
    ".": "a formula has no modules or attributes: write norm(y), and y @ J(x) for a transpose",
    "{": "write an index as x[k+1], and group with ( )",
    ":": "there are no slices; write sum(x[j] for j in range(1, k + 1))",
}


@dataclass(frozen=True)
class Term:
    """One of these, by `op`:

    number   `value` is the rational
    name     `value` is the name
    index    value[args[0]]
    call     value(*args)
    over     value(args[0] for args[1] in range(args[2], args[3])), for sum, min and max
    neg + - * / ^ @
    """

    op: str
    args: tuple["Term", ...] = ()
    value: str | fmpq = ""
    span: tuple[int, int] = field(default=(0, 0), compare=False, repr=False)

    def parts(self) -> Iterator["Term"]:
        pending = [self]
        while pending:
            yield (term := pending.pop())
            pending += term.args


class Relation(NamedTuple):
    left: Term
    sign: str  # <=, >= or ==
    right: Term


def spelled(name: str) -> str:
    """The one form of a name that has several, such as λ, lambda and lam."""
    name = normalized(name)
    return _SPELLINGS.get(name, name)


def is_name(text: str) -> bool:
    match = _TOKEN.fullmatch(normalized(text))
    return bool(match and match["name"])


def refuse(text: str, span: tuple[int, int], problem: str) -> NoReturn:
    """An error that shows the formula and the place."""
    shown = normalized(text)
    piece = shown[span[0] : span[1]]
    place = f"{quoted(piece)} (character {span[0] + 1})" if piece else "its end"
    raise InputError(f"in {shown!r}, at {place}: {problem}")


@lru_cache(maxsize=1024)
def parse(text: str) -> tuple[Relation, ...]:
    """A claim or a rule. The chain a <= b <= c is two relations."""
    parser = _Parser(text)
    left, relations = parser.sum(), []
    while sign := parser.take(*_SIGNS):
        relations.append(Relation(left, sign, left := parser.sum()))
    if parser.peek() or not relations:
        parser.fail("<=, >= or ==")
    return tuple(relations)


@lru_cache(maxsize=1024)
def parse_term(text: str) -> Term:
    """A formula without a relation, as in `let`."""
    parser = _Parser(text)
    term = parser.sum()
    if parser.peek() in _SIGNS:
        refuse(text, parser.here(), "a `let` names a value; a comparison is a claim or a rule")
    if parser.peek():
        parser.fail("an operator")
    return term


class _Parser:
    def __init__(self, text: str) -> None:
        if len(text) > MAX_LENGTH:
            raise InputError(f"a formula has more than {MAX_LENGTH:,} characters: {quoted(text)}")
        self.text, self.tokens = text, list(_TOKEN.finditer(normalized(text)))
        self.position = self.depth = 0

    def peek(self) -> str:
        token = self.tokens[self.position][0] if self.position < len(self.tokens) else ""
        return _SPELLINGS.get(token, token)

    def here(self) -> tuple[int, int]:
        return self.tokens[self.position].span() if self.peek() else (0, 0)

    def take(self, *choices: str) -> str:
        if (token := self.peek()) not in choices:
            return ""
        self.position += 1
        return token

    def need(self, token: str) -> None:
        if not self.take(token):
            self.fail(token)

    def fail(self, expected: str) -> NoReturn:
        token, before = self.peek(), self.tokens[self.position - 1][0] if self.position else ""
        problem = _FIXES.get(token, f"expected {expected}")
        opens = token and (self.tokens[self.position].lastgroup or token in "(‖⟨")
        if token in ("and", "or", "if"):
            problem = "write one claim for each condition, or a chain such as a <= b <= c"
        elif token == "for":
            problem = "only sum, min and max run over steps"
        elif before in ("*", "^") and token in (")", "‖", "⟩", ",", "*"):
            problem += "; the solution x* is written star"
        elif opens and (before[-1:].isalnum() or before in (")", "]", "‖", "⟩", "!")):
            problem = f"a * is missing: write {quoted(f'{before}*{token}')}"
        refuse(self.text, self.here(), problem)

    def term(self, first: int, op: str, *args: Term, value: str | fmpq = "") -> Term:
        span = self.tokens[first].start(), self.tokens[self.position - 1].end()
        return Term(op, args, value, span)

    def chain(self, operand: Callable[[], Term], *operators: str) -> Term:
        first, term = self.position, operand()
        while op := self.take(*operators):
            term = self.term(first, op, term, operand())
        return term

    def sum(self) -> Term:
        return self.chain(lambda: self.chain(self.signed, "*", "/", "@"), "+", "-")

    def signed(self) -> Term:
        first = self.position
        self.depth += 1
        if self.depth > MAX_NESTING:
            refuse(self.text, self.here(), f"it is nested more than {MAX_NESTING} deep")
        if sign := self.take("+", "-"):
            term = self.signed() if sign == "+" else self.term(first, "neg", self.signed())
        else:
            term = self.atom()
            if self.take("!"):
                term = self.term(first, "call", term, value="factorial")
            if self.take("^"):
                term = self.term(first, "^", term, self.signed())
        self.depth -= 1
        return term

    def atom(self) -> Term:
        first, token = self.position, self.peek()
        if self.take("("):
            return self.closed(")")
        if self.take("‖"):
            return self.term(first, "call", self.closed("‖"), value="norm")
        if self.take("⟨"):
            return self.term(first, "call", self.closed(","), self.closed("⟩"), value="dot")
        if not (token and (self.tokens[first].lastgroup or token == "sqrt")):
            self.fail("a number, a name or (")
        self.position += 1
        if self.tokens[first].lastgroup == "number":
            return self.term(first, "number", value=rational(token))
        if self.take("("):
            return self.call(first, token)
        if not self.take("["):
            return self.term(first, "name", value=token)
        term = self.term(first, "index", self.closed("]"), value=token)
        if self.peek() == "[":
            refuse(self.text, self.here(), "an index counts steps; single entries have no name")
        return term

    def closed(self, end: str) -> Term:
        term = self.sum()
        self.need(end)
        return term

    def arguments(self) -> list[Term]:
        args = [self.sum()]
        while self.take(","):
            args.append(self.sum())
        return args

    def call(self, first: int, name: str) -> Term:
        args = self.arguments()
        if not (len(args) == 1 and name in ("sum", "min", "max") and self.take("for")):
            self.need(")")
            return self.term(first, "call", *args, value=name)
        index = self.atom()
        self.need("in")
        steps = self.atom()
        if index.op != "name" or (steps.op, steps.value) != ("call", "range") or steps.args[2:]:
            refuse(self.text, (index.span[0], steps.span[1]), "write j in range(1, k + 1)")
        ends = (Term("number", (), fmpq(0), steps.span), *steps.args)[-2:]
        self.need(")")
        return self.term(first, "over", args[0], index, *ends, value=name)
