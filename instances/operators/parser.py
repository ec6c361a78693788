"""The formula grammar. Nothing else reads a formula, and no formula can run code.

sum      = product {("+" | "-") product}
product  = signed {("*" | "/") signed}
signed   = {"+" | "-"} power
power    = atom [("^" | "**") signed]
atom     = number | variable | "pi" | function "(" sum ")" | "(" sum ")"
"""

import re
import unicodedata
from collections.abc import Callable, Mapping
from typing import NoReturn

from flint import fmpq

from instances.arithmetic.numerals import rational
from instances.arithmetic.reals import HALF, ONE, ZERO
from instances.errors import MAX_DEGREE, MAX_NESTING, InputError, quoted, suggestion
from instances.operators.graph import ENTIRE_FUNCTIONS, Graph, Node

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)|(?P<name>[^\W\d]\w*)|\*\*|\S"
)
_PASTED = str.maketrans(
    dict.fromkeys("−–‐‑", "-") | dict.fromkeys("·⋅×∗∙", "*") | dict.fromkeys("÷⁄∕", "/")
)
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_RECIPROCALS = {"sec": "cos", "csc": "sin", "sech": "cosh", "csch": "sinh", "coth": "tanh"}
_ALIASES = {"ln": "log", "arctan": "atan", "√": "sqrt"}
FUNCTIONS = (*ENTIRE_FUNCTIONS, "log", "tan", "cot", "sqrt", "abs", *_RECIPROCALS, *_ALIASES)


def normalized(text: str) -> str:
    """Pasted mathematics in the grammar's signs. x₁ becomes x1, and both forms of μ agree."""
    text = _SUPERSCRIPT.sub(lambda match: f"^({match[0]})", text)
    text = re.sub("[¼-¾⅐-⅞]", lambda match: f"({match[0]})", text)
    return unicodedata.normalize("NFKC", text).translate(_PASTED)


def is_name(text: str) -> bool:
    match = _TOKEN.fullmatch(normalized(text))
    return bool(match and match["name"])


def parse(graph: Graph, text: str, variables: Mapping[str, int]) -> int:
    """The node of a formula. `variables` maps normalized names to their positions."""
    root = _Parser(graph, text, variables).formula()
    degrees: dict[int, fmpq] = {}
    for n in graph.reachable([root]):
        kind, args, numbers, _ = graph.nodes[n]
        inner = [degrees[arg] for arg in args] or [ONE if kind != "sum" else ZERO]
        degrees[n] = sum(inner, ZERO) if kind == "product" else max(inner)
        if kind in ("power", "radial"):
            degrees[n] *= max(ONE, sum(map(abs, numbers), ZERO))
        if degrees[n] > MAX_DEGREE:
            raise InputError(f"its powers multiply to a degree above the limit of {MAX_DEGREE:,}")
    return root


class _Parser:
    def __init__(self, graph: Graph, text: str, variables: Mapping[str, int]) -> None:
        self.graph, self.variables = graph, variables
        self.tokens = list(_TOKEN.finditer(normalized(text)))
        self.position = self.depth = 0

    def peek(self, ahead: int = 0) -> str:
        at = self.position + ahead
        return self.tokens[at][0] if at < len(self.tokens) else ""

    def take(self, *choices: str) -> str:
        token = self.peek()
        if token not in choices:
            return ""
        self.position += 1
        return token

    def fail(self, expected: str) -> NoReturn:
        if not self.peek():
            raise InputError(f"the formula ends where {expected} should follow")
        token, before = self.tokens[self.position], self.peek(-1) if self.position else ""
        if token.lastgroup or token[0] == "(":
            raise InputError(f"a * is missing: write {quoted(f'{before}*{token[0]}')}")
        hint = "; write abs(x) for |x|" if token[0] == "|" else ""
        place = f"after {quoted(before)}" if before else "at the start"
        raise InputError(f"expected {expected} {place}, found {quoted(token[0])}{hint}")

    def nested(self, rule: Callable[[], int]) -> int:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise InputError(f"the formula is nested more than {MAX_NESTING} deep")
        node = rule()
        self.depth -= 1
        return node

    def formula(self) -> int:
        node = self.sum()
        if self.peek():
            self.fail("an operator")
        return node

    def sum(self) -> int:
        terms = [(ONE, self.product())]
        while sign := self.take("+", "-"):
            terms.append((ONE if sign == "+" else -ONE, self.product()))
        return self.graph.sum(terms)

    def product(self) -> int:
        # Signs stay apart from their factors, so that −(x − 1)·abs(x − 1) still has x − 1 twice.
        factors = [self.sign(), self.power()]
        while operator := self.take("*", "/"):
            factors += [self.sign(), self.power()]
            if operator == "/":
                factors[-1] = self.graph.power(factors[-1], -ONE)
        return self.graph.product(factors)

    def sign(self) -> int:
        sign = ONE
        while token := self.take("+", "-"):
            sign = -sign if token == "-" else sign
        return self.graph.constant(sign)

    def power(self) -> int:
        graph, base = self.graph, self.atom()
        if not self.take("^", "**"):
            return base
        exponent = graph.product([self.sign(), self.nested(self.power)])
        if (value := graph.value_of(exponent)) is not None:
            return graph.power(base, value)
        return graph.call("exp", graph.product([exponent, graph.call("log", base)]))

    def atom(self) -> int:
        token = self.peek()
        if token == "(":
            return self.parenthesis()
        kind = self.tokens[self.position].lastgroup if token else None
        if not kind and token not in FUNCTIONS:
            self.fail("a number, a name or (")
        self.position += 1
        if kind == "number":
            return self.graph.constant(rational(token))
        if token in FUNCTIONS and self.peek() == "(":
            return self.function(_ALIASES.get(token, token), self.parenthesis())
        if token in self.variables:
            return self.graph.variable(self.variables[token])
        if token in ("pi", "π"):
            return self.graph.intern(Node("pi"))
        if token in FUNCTIONS:
            raise InputError(f"{token} needs parentheses: write {token}(...)")
        if self.peek() == "(":
            raise InputError(f"unknown function {quoted(token)}; {suggestion(token, FUNCTIONS)}")
        hint = "write exp(1) for Euler's number" if token == "e" else None
        raise InputError(
            f"unknown variable {quoted(token)}; {hint or suggestion(token, self.variables)}"
        )

    def parenthesis(self) -> int:
        self.take("(")
        node = self.nested(self.sum)
        if not self.take(")"):
            self.fail(")")
        return node

    def function(self, name: str, u: int) -> int:
        graph = self.graph
        if name == "sqrt":
            return graph.power(u, HALF)
        if name == "abs":
            return graph.radial([u], ONE, [ZERO])
        if name == "cot":
            return graph.product([graph.call("cos", u), self.function("csc", u)])
        if name in _RECIPROCALS:
            return graph.power(graph.call(_RECIPROCALS[name], u), -ONE)
        return graph.call(name, u)
