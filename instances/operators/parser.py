"""The formula grammar. Nothing else reads a formula, and no formula can run code.

sum      = product {("+" | "-") product}
product  = signed {("*" | "/") signed}
signed   = {"+" | "-"} power
power    = atom [("^" | "**") signed]
atom     = number | name | "pi" | function "(" sum {"," sum} ")" | "(" sum ")"
name     = word ["[" index {"," index} "]"]
"""

import re
import unicodedata
from collections.abc import Callable, Mapping
from typing import NoReturn

from flint import fmpq

from instances.arithmetic.numerals import rational
from instances.arithmetic.reals import HALF, ONE, ZERO
from instances.errors import MAX_DEGREE, MAX_NESTING, InputError
from instances.operators.graph import ENTIRE_FUNCTIONS, Graph, Node

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<name>[^\W\d]\w*(?:\[\w+(?:,\w+)*\])*)|\*\*|[<>=!]=|\S"
)
_INDEX = re.compile(r"\[[\w\s,]*\]")
_PASTED = str.maketrans(
    dict.fromkeys("−–‐‑", "-") | dict.fromkeys("·⋅×∗∙", "*") | dict.fromkeys("÷⁄∕", "/")
)
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_RECIPROCALS = {"sec": "cos", "csc": "sin", "sech": "cosh", "csch": "sinh", "coth": "tanh"}
_ALIASES = {"ln": "log", "arctan": "atan", "√": "sqrt"}
_EXTREMES = ("min", "max")
_OTHERS = ("log", "tan", "cot", "sqrt", "abs")
FUNCTIONS = (*ENTIRE_FUNCTIONS, *_OTHERS, *_EXTREMES, *_RECIPROCALS, *_ALIASES)


def normalized(text: str) -> str:
    """Pasted mathematics in the grammar's signs. x₁ becomes x1, and both forms of μ agree."""
    text = _SUPERSCRIPT.sub(lambda match: f"^({match[0]})", text)
    text = re.sub("[¼-¾⅐-⅞]", lambda match: f"({match[0]})", text)
    text = unicodedata.normalize("NFKC", text).translate(_PASTED)
    return _INDEX.sub(
        lambda match: ",".join(map(str.strip, match[0][1:-1].split(","))).join("[]"), text
    )


def is_name(text: str) -> bool:
    match = _TOKEN.fullmatch(normalized(text))
    return bool(match and match["name"])


def uses_min_or_max(text: str) -> bool:
    return bool(re.search(r"(?<!\w)(?:min|max)\s*\(", normalized(text)))


def parse(graph: Graph, text: str, names: Mapping[str, int]) -> int:
    """The node of a formula. `names` has the node of each variable and parameter, normalized."""
    root = _Parser(graph, text, names).formula()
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
    def __init__(self, graph: Graph, text: str, names: Mapping[str, int]) -> None:
        self.graph, self.names = graph, names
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
        """At the present token, which does not fit. `expected` is empty for an unknown name."""
        from instances.operators.mistakes import mistake

        raise InputError(mistake(self.tokens, self.position, expected, self.names))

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
        if token in _EXTREMES and self.peek() == "(":
            return self.extreme(token)
        if token in FUNCTIONS and self.peek() == "(":
            return self.function(_ALIASES.get(token, token), self.parenthesis())
        if self.peek() != "(" and token in self.names:
            return self.names[token]
        if self.peek() != "(" and token in ("pi", "π"):
            return self.graph.intern(Node("pi"))
        self.position -= 1
        self.fail("")

    def extreme(self, name: str) -> int:
        self.take("(")
        args = [self.nested(self.sum)]
        while self.take(","):
            args.append(self.nested(self.sum))
        if not self.take(")"):
            self.fail(")")
        if len(args) < 2:
            raise InputError(f"{name} needs two or more arguments, as in {name}(x, 0)")
        graph, sign = self.graph, ONE if name == "max" else -ONE
        args = [graph.scaled(sign, arg) for arg in args]
        while len(args) > 1:  # in pairs, which keeps the graph shallow
            paired = [graph.maximum(a, b) for a, b in zip(args[::2], args[1::2], strict=False)]
            args = paired + args[2 * len(paired) :]
        return graph.scaled(sign, args[0])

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
