"""Convexity from the rules of composition, given the signs of the parts inside X."""

from collections.abc import Iterable

from flint import fmpq

from instances.arithmetic.reals import ZERO
from instances.bounds.spans import Spans
from instances.operators.graph import Graph


class Curvature:
    """The nodes that are proved convex, concave, or positive with a convex logarithm.

    `order` lists nodes with all below them. A node without a span is in no set.
    """

    def __init__(self, graph: Graph, order: Iterable[int], spans: Spans) -> None:
        self._graph, self._spans = graph, spans
        self.convex, self.concave, self._log_convex = set[int](), set[int](), set[int]()
        for n in order:
            if n in spans:
                for found, rule in (
                    (self._log_convex, self._is_log_convex),
                    (self.convex, self._is_convex),
                    (self.concave, self._is_concave),
                ):
                    if rule(n):
                        found.add(n)

    def bends(self, sign: fmpq | int, n: int) -> bool:
        """Whether sign·n is convex."""
        return n in (self.convex if sign > 0 else self.concave)

    def _is_affine(self, n: int) -> bool:
        return n in self.convex and n in self.concave

    def _has_convex_size(self, n: int) -> bool:
        """Whether |n| is convex."""
        sign = self._spans[n].sign
        return self._is_affine(n) or bool(sign and self.bends(sign, n))

    def _by_linearity(self, sign: int, n: int) -> bool:
        graph, node = self._graph, self._graph.nodes[n]
        if not graph.uses[n] or node.kind == "variable":
            return True
        if node.kind == "sum":
            return all(self.bends(sign * w, k) for k, w in graph.terms(n)[1].items() if w)
        varying = [k for k in node.args if graph.uses[k]]
        if node.kind != "product" or len(varying) > 1:
            return False
        for k in node.args:
            sign *= 1 if graph.uses[k] else self._spans[k].sign
        return self._is_affine(varying[0]) or bool(sign and self.bends(sign, varying[0]))

    def _is_convex(self, n: int) -> bool:
        kind, args, numbers, name = self._graph.nodes[n]
        if n in self._log_convex or self._by_linearity(1, n):
            return True
        if kind == "power":
            return self._is_convex_power(args[0], numbers[0])
        if kind == "radial":
            return (
                numbers[0] >= 1 and not any(numbers[1:]) and all(map(self._has_convex_size, args))
            )
        if name == "log":
            return args[0] in self._log_convex
        return name == "ramp" and args[0] in self.convex

    def _is_convex_power(self, u: int, q: fmpq) -> bool:
        nonnegative = self._spans[u].sign > 0
        if q >= 1 and (nonnegative or (q.q == 1 and q.p % 2 == 0)) and self._has_convex_size(u):
            return True
        if q < 0:
            return nonnegative and u in self.concave
        return self._is_power_of_norm(u, q)

    def _is_power_of_norm(self, u: int, q: fmpq) -> bool:
        """(c + Σ w_i |g_i|^k)^q, with k ≥ 1 and kq ≥ 1, is a power of the k-norm of (1, g)."""
        constant, parts = self._graph.terms(u)
        exponents = set()
        for n, weight in parts.items():
            kind, args, numbers, _ = self._graph.nodes[n]
            if weight < 0 or self._spans[n].sign <= 0:
                return False
            if self._graph.uses[n]:
                is_size = kind == "power" or (kind == "radial" and not any(numbers[1:]))
                if not (is_size and all(map(self._has_convex_size, args))):
                    return False
                exponents.add(numbers[0])
        k = min(exponents, default=ZERO)
        return bool(constant >= 0 and len(exponents) == 1 and k >= 1 and k * q >= 1)

    def _is_concave(self, n: int) -> bool:
        kind, args, numbers, name = self._graph.nodes[n]
        is_root = kind == "power" and 0 < numbers[0] < 1
        return self._by_linearity(-1, n) or ((is_root or name == "log") and args[0] in self.concave)

    def _is_log_convex(self, n: int) -> bool:
        """Sums keep it by Hölder's inequality, which makes log Σ exp convex."""
        kind, args, numbers, name = self._graph.nodes[n]
        if not self._graph.uses[n]:
            return self._spans[n].positive
        if kind in ("sum", "product", "power"):
            signs = all(number >= 0 for number in numbers) and self._spans[n].positive
            return signs and self._log_convex.issuperset(args)
        if name == "exp":
            return args[0] in self.convex
        return name == "cosh" and self._has_convex_size(args[0])
