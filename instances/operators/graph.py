"""Formulas as a graph of shared subexpressions.

Only rewrites that keep the domain are made: log(x) − log(x) stays undefined for x ≤ 0. That is the
reason for a graph of our own. A computer algebra system would simplify it to 0.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from math import inf
from operator import or_
from typing import Literal, NamedTuple

from flint import fmpq

from instances.arithmetic.reals import ONE, ZERO, is_finite, power
from instances.errors import (
    DERIVATIVE_GROWTH,
    MAX_DEGREE,
    MAX_DERIVATIVE_SIZE,
    MAX_DIGITS,
    InputError,
)

Kind = Literal["sum", "variable", "pi", "product", "power", "call", "radial", "kink"]
ENTIRE_FUNCTIONS = ("exp", "sin", "cos", "sinh", "cosh", "tanh", "atan")


class Node(NamedTuple):
    """One operation on earlier nodes u = args.

    sum       numbers[0] + Σ numbers[i+1]·u_i, which is a constant if there is no u
    variable  the variable numbers[0]
    power     u^numbers[0]
    call      name(u); "ramp" is max(u, 0), and "step" is its derivative
    radial    ‖u‖^numbers[0] · Π u_i^numbers[i+1], closed under differentiation; |u| is one
    kink      the derivative of sign(u): 0, and undefined at u = 0
    """

    kind: Kind
    args: tuple[int, ...] = ()
    numbers: tuple[fmpq, ...] = ()
    name: str = ""


class _TooLarge(Exception):
    pass


class Graph:
    """Nodes by number. A node's arguments have smaller numbers, and equal nodes are one node."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self.uses: list[int] = []  # the variables in each node, as bits
        self._total: list[bool] = []  # defined for all real values of the variables
        self._numbers: dict[object, int] = {}
        self.has_kinks = False
        self._work, self._work_limit = 0, inf
        self.zero, self.one = self.constant(ZERO), self.constant(ONE)

    @contextmanager
    def limited(self, roots: Sequence[int], order: int) -> Iterator[None]:
        """Refuse derivatives of the roots that take far more work than the roots' size explains."""
        size = sum(1 + len(self.nodes[n].args) for n in self.reachable(roots))
        variables = reduce(or_, (self.uses[n] for n in roots), 0).bit_count()
        limit = MAX_DERIVATIVE_SIZE + DERIVATIVE_GROWTH * size * variables
        self._work_limit = self._work + limit
        try:
            yield
        except _TooLarge:
            advice = "lower the order, or nest" if order > 1 else "nest"
            raise InputError(
                f"the derivatives for order {order} grow beyond the limit of {limit:,} terms and "
                f"factors; {advice} the formula less deeply"
            ) from None
        finally:
            self._work_limit = inf

    def intern(self, node: Node) -> int:
        self._work += 1 + len(node.args)
        if self._work > self._work_limit:
            raise _TooLarge
        self.has_kinks |= node.kind == "kink"
        # Pairs of integers hash much faster than rationals.
        key = (node.kind, node.args, tuple((int(x.p), int(x.q)) for x in node.numbers), node.name)
        if key not in self._numbers:
            if any(x.height_bits() > 4 * MAX_DIGITS for x in node.numbers):
                raise InputError(f"a constant has more than {MAX_DIGITS:,} digits")
            uses = 1 << int(node.numbers[0]) if node.kind == "variable" else 0
            for arg in node.args:
                uses |= self.uses[arg]
            self._numbers[key] = len(self.nodes)
            self.nodes.append(node)
            self.uses.append(uses)
            self._total.append(_keeps_domain(node) and all(self._total[a] for a in node.args))
        return self._numbers[key]

    def constant(self, value: fmpq) -> int:
        return self.intern(Node("sum", (), (value,)))

    def variable(self, index: int) -> int:
        return self.intern(Node("variable", (), (fmpq(index),)))

    def value_of(self, n: int) -> fmpq | None:
        node = self.nodes[n]
        return node.numbers[0] if node.kind == "sum" and not node.args else None

    def terms(self, n: int) -> tuple[fmpq, dict[int, fmpq]]:
        """A node as a constant plus multiples of nodes that are not sums."""
        node = self.nodes[n]
        if node.kind != "sum":
            return ZERO, {n: ONE}
        return node.numbers[0], dict(zip(node.args, node.numbers[1:], strict=True))

    def affine_part(self, n: int) -> tuple[fmpq, dict[int, fmpq], dict[int, fmpq]]:
        """As `terms`, but with the variables apart, by position."""
        constant, parts = self.terms(n)
        form, others = {}, {}
        for part, weight in parts.items():
            if (node := self.nodes[part]).kind == "variable":
                form[int(node.numbers[0])] = weight
            else:
                others[part] = weight
        return constant, form, others

    def sum(self, terms: Iterable[tuple[fmpq, int]]) -> int:
        constant, weights = ZERO, dict[int, fmpq]()
        for factor, n in terms:
            offset, parts = self.terms(n)
            constant += factor * offset
            for part, weight in parts.items():
                weights[part] = weights.get(part, ZERO) + factor * weight
        args = tuple(sorted(n for n, weight in weights.items() if weight or not self._total[n]))
        if constant == 0 and len(args) == 1 and weights[args[0]] == 1:
            return args[0]
        return self.intern(Node("sum", args, (constant, *(weights[n] for n in args))))

    def scaled(self, factor: fmpq, n: int) -> int:
        return n if factor == 1 else self.sum([(factor, n)])

    def product(self, factors: Iterable[int]) -> int:
        coefficient, pending = ONE, list(factors)
        powers: dict[int, list[fmpq]] = {}
        while pending:
            n = pending.pop()
            node = self.nodes[n]
            if node.kind == "sum" and not node.args:
                coefficient *= node.numbers[0]
            elif node.kind == "sum" and len(node.args) == 1 and node.numbers[0] == 0:
                coefficient *= node.numbers[1]
                pending.append(node.args[0])
            elif node.kind == "product":
                pending.extend(node.args)
            elif node.kind == "power":
                powers.setdefault(node.args[0], []).append(node.numbers[0])
            else:
                powers.setdefault(n, []).append(ONE)
        args = sorted(
            self._raised(base, exponent)
            for base, exponents in self._absorb_into_radials(powers).items()
            for exponent in _merged(exponents)
        )
        if len(args) > 1:
            return self.scaled(coefficient, self.intern(Node("product", tuple(args))))
        return self.scaled(coefficient, args[0] if args else self.one)

    def _absorb_into_radials(self, powers: dict[int, list[fmpq]]) -> dict[int, list[fmpq]]:
        """Turn u_i·‖u‖ into one node, whose derivative has a value at u = 0."""
        for n in [n for n in powers if self.nodes[n].kind == "radial" and powers[n] == [ONE]]:
            _, args, (norm_power, *exponents), _ = self.nodes[n]
            if not powers.get(n) or norm_power + sum(exponents, ZERO) <= 0:
                continue
            for i, u in enumerate(args):
                if powers.get(u) and all(e > 0 and e.q == 1 for e in powers[u]):
                    exponents[i] += sum(powers.pop(u), ZERO)
            powers[n].pop()
            powers.setdefault(self.radial(args, norm_power, exponents), []).append(ONE)
        return powers

    def _raised(self, base: int, exponent: fmpq) -> int:
        return base if exponent == 1 else self.intern(Node("power", (base,), (exponent,)))

    def power(self, base: int, exponent: fmpq) -> int:
        node, value = self.nodes[base], self.value_of(base)
        if value is not None:
            return self._constant_power(base, value, exponent)
        if abs(exponent) > MAX_DEGREE:
            raise InputError(f"an exponent is beyond the limit of ±{MAX_DEGREE:,}")
        if exponent == 0:
            return self.sum([(ONE, self.one), (ZERO, base)])
        if exponent > 0 and node.kind == "radial" and not any(node.numbers[1:]):
            return self.radial(node.args, node.numbers[0] * exponent, node.numbers[1:])
        if exponent > 0 and exponent.q != 1 and (squared := self.squares(base)):
            return self.radial(squared, 2 * exponent, [ZERO] * len(squared))
        return self._raised(base, exponent)

    def _constant_power(self, base: int, value: fmpq, exponent: fmpq) -> int:
        if abs(exponent) * max(value.height_bits() - 1, 1) > 4 * MAX_DIGITS:
            raise InputError(f"a power has more than {MAX_DIGITS:,} digits")
        result = power(value, exponent)
        if not is_finite(result):
            raise InputError("it divides by zero" if value == 0 else "it has no real value")
        return self.constant(result) if isinstance(result, fmpq) else self._raised(base, exponent)

    def squares(self, n: int) -> tuple[int, ...]:
        """The u for which the node is ‖u‖², if there is one."""
        constant, parts = self.terms(n)
        squares = [self.nodes[part] for part, weight in parts.items() if weight == 1]
        bases = [s.args[0] for s in squares if s.kind == "power" and s.numbers[0] == 2]
        return tuple(sorted(bases)) if constant == 0 and len(bases) == len(parts) else ()

    def radial(self, args: Sequence[int], norm_power: fmpq, exponents: Sequence[fmpq]) -> int:
        if len(args) == 1:
            odd = fmpq(exponents[0].p % 2)
            norm_power, exponents = norm_power + exponents[0] - odd, [odd]
        if norm_power >= 0 and norm_power.q == 1 and norm_power.p % 2 == 0:
            squared = self.sum((ONE, self._raised(u, fmpq(2))) for u in args)
            powers = [*zip(args, exponents, strict=True), (squared, norm_power / 2)]
            return self.product(self._raised(u, e) for u, e in powers if e)
        return self.intern(Node("radial", tuple(args), (norm_power, *exponents)))

    def call(self, name: str, arg: int) -> int:
        return self.intern(Node("call", (arg,), (), name))

    def maximum(self, a: int, b: int) -> int:
        """b + max(a − b, 0), with a constant as b, so that its value comes out exact."""
        if not self.uses[a]:
            a, b = b, a
        excess = self.sum([(ONE, a), (-ONE, b)])
        if (value := self.value_of(excess)) is not None:
            return a if value > 0 else b
        return self.sum([(ONE, b), (ONE, self.call("ramp", excess))])

    def reachable(self, roots: Iterable[int], using: int = -1) -> list[int]:
        """The roots and all below them, in order; with `using`, those with such a variable."""
        seen: set[int] = set()
        pending = list(roots)
        while pending:
            n = pending.pop()
            if n not in seen and (using == -1 or self.uses[n] & using):
                seen.add(n)
                pending.extend(self.nodes[n].args)
        return sorted(seen)


def _keeps_domain(node: Node) -> bool:
    if node.kind == "power":
        return bool(node.numbers[0] > 0 and node.numbers[0].q == 1)
    if node.kind == "radial":
        return bool(sum(node.numbers, ZERO) > 0)
    if node.kind == "call":
        return node.name in (*ENTIRE_FUNCTIONS, "ramp")
    return node.kind != "kink"


def _merged(exponents: list[fmpq]) -> list[fmpq]:
    """Exponents of one base, added up unless that widens the domain, as x/x or √x·√x would."""
    total = sum(exponents, ZERO)
    one_sign = all(e * total > 0 for e in exponents)
    if exponents and one_sign and (total.q != 1 or all(e.q == 1 for e in exponents)):
        return [total]
    return exponents
