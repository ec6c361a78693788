"""Arithmetic on the text of formulas, for writing down what Python code computes."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from functools import reduce

import numpy as np

from instances.arithmetic.numerals import exact_text, rational
from instances.errors import MAX_TRACED_LENGTH, InputError, quoted
from instances.operators.graph import Graph

# How tightly a formula holds together, which says where it needs parentheses.
SUM, PRODUCT, POWER, ATOM = range(4)
# Tracing keeps a list here, since the user's code may catch an error and go on another way.
RAISED: ContextVar[list["Untraceable"] | None] = ContextVar("raised", default=None)
_MAY_BE_UNDEFINED = re.compile(r"[/^]|\b(?:log|sqrt|tan|cot|sec|csc|coth|csch)\(")


class Untraceable(Exception):
    """Says why. It is no TypeError or ValueError, which NumPy would replace with its own."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        if (raised := RAISED.get()) is not None:
            raised.append(self)


class Term:
    __slots__ = ("binding", "text")

    def __init__(self, text: str, binding: int = ATOM) -> None:
        if len(text) > MAX_TRACED_LENGTH:
            raise Untraceable(f"a formula grows beyond {MAX_TRACED_LENGTH:,} characters")
        self.text, self.binding = text, binding

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    def __neg__(self) -> "Term":
        if self.text == "0":
            return self
        if self.binding == PRODUCT and self.text.startswith("-"):
            return Term(self.text[1:], PRODUCT)
        return Term(f"-{self.within(PRODUCT)}", PRODUCT)


def number(value: object) -> Term:
    """A float counts as the shortest decimal that gives it in float64, where NumPy computes."""
    if isinstance(value, bool | np.bool_):
        value = int(value)
    if isinstance(value, float | np.floating):
        if not math.isfinite(value):
            raise Untraceable(f"it computes with {value}, which is not a finite number")
        text = repr(float(value) or 0.0).removesuffix(".0")
    else:
        try:
            text = exact_text(rational(None if isinstance(value, str) else value))
        except InputError:
            raise Untraceable(f"it computes with {quoted(value)}, not a real number") from None
    return Term(text, PRODUCT if "/" in text or text.startswith("-") else ATOM)


def total(terms: Iterable[Term]) -> Term:
    kept = [u for u in terms if u.text != "0"] or [Term("0")]
    rest = (f" - {u.text[1:]}" if u.text.startswith("-") else f" + {u.text}" for u in kept[1:])
    return Term(kept[0].text + "".join(rest), SUM) if len(kept) > 1 else kept[0]


def times(a: Term, b: Term) -> Term:
    if "0" in (a.text, b.text) and not _MAY_BE_UNDEFINED.search(a.text + " " + b.text):
        return Term("0")
    if a.text in ("1", "-1"):
        return b if a.text == "1" else -b
    right = f"({b.text})" if b.text.startswith("-") else b.within(PRODUCT)
    return Term(f"{a.within(PRODUCT)}*{right}", PRODUCT)


def over(a: Term, b: Term) -> Term:
    return Term(f"{a.within(PRODUCT)}/{b.within(POWER)}", PRODUCT)


def raised(a: Term, b: Term) -> Term:
    return Term(f"{a.within(ATOM)}^{b.within(ATOM)}", POWER)


def call(name: str, *args: Term) -> Term:
    return Term(f"{name}({', '.join(arg.text for arg in args)})")


def extreme(name: str, args: list[Term]) -> Term:
    return call(name, *args) if len(args) > 1 else args[0]


def node_term(graph: Graph, n: int, names: Sequence[str]) -> Term:
    """A node as text again."""
    kind, args, numbers, name = graph.nodes[n]
    parts, weights = [node_term(graph, arg, names) for arg in args], list(map(number, numbers))
    if kind in ("variable", "pi"):
        return Term(names[int(numbers[0])] if numbers else "pi")
    if kind == "sum":
        return total([*map(times, weights[1:], parts), weights[0]])
    if kind == "product":
        return reduce(times, parts)
    if kind == "power":
        return raised(parts[0], weights[0])
    if kind == "radial":
        length = call("sqrt", total(map(FUNCTIONS["square"], parts)))
        powers = zip([length, *parts], weights, strict=True)
        return reduce(times, (raised(u, q) for u, q in powers if q.text != "0"), Term("1"))
    if kind == "kink" or name == "step":
        raise Untraceable("formulas have no jump")
    return call("max", *parts, Term("0")) if name == "ramp" else call(name, *parts)


def _like(formula: str, binding: int = ATOM) -> Callable[..., Term]:
    return lambda *args: Term(formula.format(*(arg.within(ATOM) for arg in args)), binding)


def _named(name: str) -> Callable[..., Term]:
    return lambda *args: call(name, *args)


_PLAIN = ("sqrt", "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh")
# By the names of NumPy's and SciPy's universal functions.
FUNCTIONS: dict[str, Callable[..., Term]] = {
    **{name: _named(name) for name in _PLAIN},
    **dict.fromkeys(("absolute", "fabs"), _named("abs")),
    **dict.fromkeys(("maximum", "fmax"), _named("max")),
    **dict.fromkeys(("minimum", "fmin"), _named("min")),
    **dict.fromkeys(("power", "float_power"), raised),
    **dict.fromkeys(("positive", "conjugate"), lambda u: u),
    "add": lambda a, b: total([a, b]),
    "subtract": lambda a, b: total([a, -b]),
    "multiply": times,
    "divide": over,
    "negative": lambda u: -u,
    "arctan": _named("atan"),
    "square": _like("{0}^2", POWER),
    "reciprocal": _like("1/{0}", PRODUCT),
    "exp2": _like("2^{0}", POWER),
    "expm1": _like("exp({0}) - 1", SUM),
    "log1p": _like("log(1 + {0})"),
    "log2": _like("log({0})/log(2)", PRODUCT),
    "log10": _like("log({0})/log(10)", PRODUCT),
    "logaddexp": _like("log(exp({0}) + exp({1}))"),
    "hypot": _like("sqrt({0}^2 + {1}^2)"),
    "arcsin": _like("2*atan({0}/(1 + sqrt(1 - {0}^2)))", PRODUCT),
    "arccos": _like("2*atan(1) - 2*atan({0}/(1 + sqrt(1 - {0}^2)))", SUM),
    "arcsinh": _like("log({0} + sqrt({0}^2 + 1))"),
    "arccosh": _like("log({0} + sqrt({0}^2 - 1))"),
    "arctanh": _like("(log(1 + {0}) - log(1 - {0}))/2", PRODUCT),
    "expit": _like("1/(1 + exp(-{0}))", PRODUCT),
    "log_expit": _like("-log(1 + exp(-{0}))", PRODUCT),
    "logit": _like("log({0}) - log(1 - {0})", SUM),
    "entr": _like("-{0}*log({0})", PRODUCT),
    "xlogy": _like("{0}*log({1})", PRODUCT),
    "rel_entr": _like("{0}*log({0}/{1})", PRODUCT),
}
