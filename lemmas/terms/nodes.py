"""The graph of a formula's operations. Equal parts are one node, so a run evaluates each once
for each step."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, Literal, NamedTuple

from flint import arb, fmpq

from instances.arithmetic import reals
from instances.arithmetic.reals import HALF
from lemmas.terms import operations as ops
from lemmas.terms.worst import times

Shape = Literal["number", "vector", "matrix"]


@dataclass(frozen=True, eq=False)
class Node:
    """`op` is a key of `_PURE`, or else of the readers in `evaluation`."""

    op: str
    args: tuple["Node", ...]
    value: Any
    shape: Shape
    function: Callable[..., Any] | None  # of the arguments' values
    indices: frozenset[int]  # those that it depends on: 0 is k, and the rest are of ranges
    level: int  # 1 + the last of them
    has_u: bool
    nonnegative: bool
    depth: int
    awaits_square: bool  # it holds a norm in u, which has no value until it is squared


_PURE: dict[str, Callable[..., Any]] = {
    "add": ops.add_numbers,
    "subtract": operator.sub,
    "plus": ops.plus,
    "minus": reals.subtract,
    "negative": ops.negative,
    "times": times,
    "scaled": ops.scaled,
    "inverse": ops.inverse,
    "power": ops.power,
    "sure_power": partial(ops.power, nonnegative=True),
    "root": reals.sqrt,
    "factorial": ops.factorial,
    "total": ops.total,
    "dot": ops.dot,
    "mean": lambda value: value,
    "matrix_times": ops.matrix_times,
    "matrix_product": lambda a, b: a * b,
    "transposed": lambda a: a.transpose(),
    "pi": arb.pi,
    **{name: partial(ops.extreme, name) for name in ("min", "max")},
    **{f"{name}_entry": partial(lambda n, y: ops.extreme(n, *y), name) for name in ("min", "max")},
}
_ON_EACH_ENTRY = ("add", "times", "inverse", "power", "min", "max", "elementary")
_ALWAYS_NONNEGATIVE = ("root", "sure_power", "square", "distance", "pi")
_KEEP_THE_SIGN = ("add", "times", "inverse", "at")


@cache
def _node(op: str, shape: Shape, args: tuple[Node, ...], value: Any) -> Node:
    function = ops.elementary(value) if op == "elementary" else _PURE.get(op)
    if function and shape == "vector" and op in _ON_EACH_ENTRY:
        function = ops.entrywise(function)
    indices = frozenset[int]().union(*(arg.indices for arg in args))
    if op == "index":
        indices = frozenset([value])
    elif op in ("running", "best"):
        indices = frozenset([0])
    elif op == "at":  # Its first argument has a k of its own.
        indices = args[1].indices
    elif op == "over":
        indices = (args[0].indices - {value[1]}) | args[1].indices | args[2].indices
    nonnegative = (
        op in _ALWAYS_NONNEGATIVE
        or (op == "number" and value >= 0)
        or (op == "constant" and shape == "number")
        or (op == "factorial" and args[0].nonnegative)
        or (op in _KEEP_THE_SIGN and all(arg.nonnegative for arg in args[: 1 if op == "at" else 2]))
    )
    has_u = op == "u" or (op not in ("sup", "gap") and any(arg.has_u for arg in args))
    level, depth = 1 + max(indices, default=-1), 1 + max((arg.depth for arg in args), default=0)
    awaits = (op == "root" and has_u) or any(arg.awaits_square for arg in args)
    return Node(op, args, value, shape, function, indices, level, has_u, nonnegative, depth, awaits)


def node(op: str, shape: Shape, *args: Node, value: Any = None) -> Node:
    return _node(op, shape, args, value)


def number(value: int | fmpq) -> Node:
    return node("number", "number", value=fmpq(value))


def index_of(slot: int) -> Node:
    return node("index", "number", value=slot)


K, U = index_of(0), node("u", "vector")


def at(inner: Node, index: Node) -> Node:
    """The value of a term in k, at another step."""
    if index is K or not inner.indices:
        return inner
    return index if inner is K else node("at", inner.shape, inner, index)


def in_k(body: Node, index: Node) -> Node | None:
    """A range's term as a term in k, if it depends on the range's own index alone."""
    if body.op == "at" and body.args[1] is index:
        return body.args[0]
    return K if body is index else None if body.indices else body


def plus(a: Node, b: Node) -> Node:
    if a.shape != b.shape:
        return node("add", "vector", a, b)
    if a.has_u or b.has_u or a.shape == "matrix":
        return node("plus", a.shape, a, b)
    if b.op == "negative":
        return node("minus" if a.shape == "vector" else "subtract", a.shape, a, b.args[0])
    return node("add" if a.shape == "number" else "plus", a.shape, a, b)


def minus(a: Node, b: Node) -> Node:
    return plus(a, node("negative", b.shape, b))


def product(a: Node, b: Node) -> Node:
    if a.shape == b.shape == "vector":
        return node("times", "vector", a, b)
    if a.shape != "number" or a.has_u:
        a, b = b, a
    return node("times" if b.shape == "number" and not b.has_u else "scaled", b.shape, a, b)


def dot(y: Node, z: Node) -> Node:
    return node("square", "number", y) if y is z else node("dot", "number", y, z)


def power(base: Node, exponent: Node) -> Node:
    """A power of a norm is taken from the squared norm, so that r² stays rational."""
    if exponent is number(1):
        return base
    if base.op == "root":
        is_literal = exponent.op == "number"
        half = number(exponent.value / 2) if is_literal else product(number(HALF), exponent)
        return power(base.args[0], half)
    if base.op == "at" and not exponent.indices:
        return at(power(base.args[0], exponent), base.args[1])
    shape: Shape = "vector" if "vector" in (base.shape, exponent.shape) else "number"
    op = "sure_power" if base.nonnegative and shape == "number" else "power"
    return node(op, shape, base, exponent)


@cache
def squared(a: Node) -> Node:
    if a.op in ("times", "inverse"):
        return node(a.op, "number", *map(squared, a.args))
    if a.op == "sure_power":
        return power(a.args[0], product(number(2), a.args[1]))
    return power(a, number(2))


class Comparison(NamedTuple):
    """small ≤ large, or small = large. `squares` decide between two equal roots."""

    small: Node
    large: Node
    is_equation: bool
    squares: tuple[Node, Node] | None


class Formula(NamedTuple):
    text: str
    comparisons: tuple[Comparison, ...]


def summed(term: Node) -> Node:
    """The sum of a term in k over the steps 1 to k."""
    return node("running", term.shape, term, value=("sum", 1))


def gap(y: Node) -> Node:
    """The gap of y, with the regret that bounds it. A point is the mean of itself alone."""
    if y.op == "at":
        return at(gap(y.args[0]), y.args[1])
    x, weight = y.value if y.op == "mean" else (y, number(1))
    regret = dot(node("F", "vector", x), minus(x, U))
    # 0 for a point of X with a weight that is not negative, and NaN otherwise.
    check = node("member", "number", x, weight)
    if y.op != "mean":
        return node("gap", "number", y, regret, weight, check)
    return node("gap", "number", y, *map(summed, (product(weight, regret), weight, check)))
