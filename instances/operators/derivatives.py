"""Derivatives of formulas, as new nodes of the same graph."""

from collections.abc import Iterator, Mapping, Sequence

from flint import fmpq

from instances.arithmetic.reals import ONE, ZERO
from instances.operators.graph import Graph, Node

_ZERO_AT_ZERO = ("sin", "tan", "sinh", "tanh", "atan", "ramp")


def differentiate(graph: Graph, roots: Sequence[int], direction: Mapping[int, int]) -> list[int]:
    """The derivative of each root when variable i moves at the rate `direction[i]`, a node."""
    rates: dict[int, int] = {}
    for n in graph.reachable(roots, sum(1 << i for i in direction)):
        node = graph.nodes[n]
        if node.kind == "variable":
            rates[n] = direction[int(node.numbers[0])]
        elif node.kind == "sum":
            terms = zip(node.numbers[1:], node.args, strict=True)
            rates[n] = graph.sum((weight, rates[u]) for weight, u in terms if u in rates)
        else:
            rates[n] = graph.sum(
                (ONE, _without_idle_kinks(graph, graph.product([_partial(graph, n, i), rates[u]])))
                for i, u in enumerate(node.args)
                if rates.get(u, graph.zero) != graph.zero
            )
    return [rates.get(root, graph.zero) for root in roots]


def _without_idle_kinks(graph: Graph, term: int) -> int:
    """A jump at u = 0 is no jump after a product with a factor that is 0 wherever u is.

    The other factors stay, times 0, for the sake of their domain.
    """
    parts = graph.terms(term)[1] if graph.has_kinks else {}
    if len(parts) != 1 or (node := graph.nodes[next(iter(parts))]).kind != "product":
        return term
    kinks = [n for n in node.args if graph.nodes[n].kind == "kink"]
    others = [n for n in node.args if n not in kinks]
    idle = [n for n in kinks if _vanishing(graph, others, graph.nodes[n].args[0]) & set(others)]
    if not idle or graph.terms(term)[0]:
        return term
    return graph.sum([(ZERO, graph.product(n for n in node.args if n not in idle))])


def _vanishing(graph: Graph, roots: Sequence[int], u: int) -> set[int]:
    """Nodes below the roots that are 0 wherever u is."""
    found: set[int] = set()
    offset, weights = graph.terms(u)
    for n in graph.reachable(roots):
        kind, args, numbers, name = graph.nodes[n]
        constant, parts = graph.terms(n)
        ratio = next((parts.get(k, ZERO) / weight for k, weight in weights.items() if weight), ZERO)
        rest = [k for k in parts | weights if parts.get(k, ZERO) != ratio * weights.get(k, ZERO)]
        if (
            (constant == ratio * offset and found.issuperset(rest))
            or (kind == "product" and not found.isdisjoint(args))
            or (kind == "sum" and constant == 0 and found.issuperset(args))
            or (kind in ("power", "radial") and sum(numbers, ZERO) > 0 and found.issuperset(args))
            or (name in _ZERO_AT_ZERO and args[0] in found)
        ):
            found.add(n)
    return found


def partials(graph: Graph, root: int, first: int, last: int) -> Iterator[tuple[int, int]]:
    """Each variable in range(first, last) on which the root depends, with that derivative."""
    if graph.nodes[root].kind == "sum":
        # Term by term, so that a long sum is not walked once for each of its variables.
        rates: dict[int, list[tuple[fmpq, int]]] = {}
        for term, weight in graph.terms(root)[1].items():
            for j, derivative in partials(graph, term, first, last):
                rates.setdefault(j, []).append((weight, derivative))
        totals = ((j, graph.sum(rates[j])) for j in sorted(rates))
        yield from ((j, total) for j, total in totals if total != graph.zero)
        return
    bits = graph.uses[root] >> first << first
    while bits and (j := (bits & -bits).bit_length() - 1) < last:
        bits &= bits - 1
        [derivative] = differentiate(graph, [root], {j: graph.one})
        if derivative != graph.zero:
            yield j, derivative


def _partial(graph: Graph, n: int, i: int) -> int:
    """The derivative of node n in its i-th argument."""
    node = graph.nodes[n]
    u = node.args[i]
    match node.kind:
        case "product":
            return graph.product(node.args[:i] + node.args[i + 1 :])
        case "power":
            lowered = Node("power", (u,), (node.numbers[0] - 1,))
            inner = u if node.numbers[0] == 2 else graph.intern(lowered)
            return graph.scaled(node.numbers[0], inner)
        case "radial":
            return _radial_partial(graph, node, i)
        case "kink":
            return n
    match node.name:
        case "exp":
            return n
        case "ramp":
            return graph.call("step", u)
        case "step":
            return graph.intern(Node("kink", node.args))
        case "log":
            return graph.power(u, -ONE)
        case "sin" | "sinh" | "cosh":
            return graph.call({"sin": "cos", "sinh": "cosh", "cosh": "sinh"}[node.name], u)
        case "cos":
            return graph.scaled(-ONE, graph.call("sin", u))
        case "tan" | "tanh":
            sign = ONE if node.name == "tan" else -ONE
            return graph.sum([(ONE, graph.one), (sign, graph.power(n, fmpq(2)))])
        case "atan":
            return graph.power(graph.sum([(ONE, graph.one), (ONE, graph.power(u, fmpq(2)))]), -ONE)
    raise ValueError(f"no derivative for {node}")


def _radial_partial(graph: Graph, node: Node, i: int) -> int:
    norm_power, *exponents = node.numbers

    def moved(norm_change: int, change: int) -> int:
        changed = [e + change * (j == i) for j, e in enumerate(exponents)]
        return graph.radial(node.args, norm_power + norm_change, changed)

    if len(node.args) == 1:
        degree = norm_power + exponents[0]
        if degree == 0:
            return graph.intern(Node("kink", node.args))
        return graph.scaled(degree, moved(-2, 1))
    terms = [(norm_power, moved(-2, 1))]
    if exponents[i] != ZERO:
        terms.append((exponents[i], moved(0, -1)))
    return graph.sum(terms)
