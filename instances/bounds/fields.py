"""F as a sum of vectors times scalar terms, so that the parts with a structure can be taken out."""

from collections.abc import Iterable, Mapping
from typing import Literal

from flint import fmpq

from instances.arithmetic import sparse
from instances.arithmetic.reals import ONE, ZERO
from instances.arithmetic.sparse import Row, Rows
from instances.bounds.spans import reach_on, spans
from instances.bounds.subdivision import NoBound, bound_over
from instances.operators.derivatives import differentiate
from instances.operators.graph import Graph
from instances.sets import ConvexSet

# For each node that is not a sum, its weight in each component. Constants are left out.
Field = dict[int, Row]


def field_of(graph: Graph, components: Iterable[tuple[int, int]]) -> Field:
    """From pairs of a position and a node. A term with weight 0 is lost, and so is its domain."""
    field: Field = {}
    for i, component in components:
        for n, weight in graph.terms(component)[1].items():
            if weight and graph.uses[n]:
                field.setdefault(n, {})[i] = weight
    return field


def add_to(field: Field, weight: fmpq, other: Mapping[int, Row]) -> None:
    for n, vector in other.items():
        field[n] = sparse.mixed([(ONE, field.get(n, {})), (weight, vector)])
        if not field[n]:
            del field[n]


def components_of(graph: Graph, field: Field, d: int) -> list[int]:
    nodes = list(field)
    return [
        graph.sum((weight, nodes[k]) for k, weight in row.items())
        for row in sparse.transposed(list(field.values()), d)
    ]


def matrix_of(graph: Graph, field: Field, d: int) -> Rows | None:
    """The A of a field A x, or None if the field is not linear."""
    if any(graph.nodes[n].kind != "variable" for n in field):
        return None
    return sparse.transposed([field.get(graph.variable(j), {}) for j in range(d)], d)


def factors_of(graph: Graph, n: int) -> list[tuple[int, fmpq]]:
    """Bases and exponents. Where defined, (u^a)^b is u^(ab) unless a is whole and b is not."""
    factors = []
    for base in graph.nodes[n].args if graph.nodes[n].kind == "product" else (n,):
        q = ONE
        while (node := graph.nodes[base]).kind == "power" and (q.q == 1 or node.numbers[0].q != 1):
            base, q = node.args[0], q * node.numbers[0]
        factors.append((base, q))
    return factors


def shifted_variable(graph: Graph, u: int) -> int | None:
    """The i for which the node is x_i − a, if there is one."""
    _, form, others = graph.affine_part(u)
    return min(form) if list(form.values()) == [ONE] and not others else None


def nonlinear_terms(graph: Graph, components: Iterable[int]) -> list[int]:
    return sorted({n for component in components for n in graph.affine_part(component)[2]})


def continuity(X: ConvexSet, graph: Graph, roots: list[int]) -> Literal["on", "inside"] | None:
    """Where the nodes are proved to be defined and continuous: on X, or only inside it."""
    roots = roots + _defined_where_continuous(graph, roots, X.dimension)
    order, reach = graph.reachable(roots), reach_on(X)
    if spans(graph, order, reach, inside=False).keys() >= set(roots):
        return "on"
    if spans(graph, order, reach, inside=True).keys() >= set(roots):
        return "inside"
    try:
        bound_over(X, graph, roots, lambda _: ZERO, lambda *_: True)
    except NoBound:
        return None
    return "on"


def _defined_where_continuous(graph: Graph, roots: list[int], d: int) -> list[int]:
    """Only a sign, a step or a cosine u_i/‖u‖ can jump. A sign that does leaves a kink."""
    guards, signs = [], False
    for n in graph.reachable(roots):
        kind, args, numbers, name = graph.nodes[n]
        if name == "step" or (kind == "radial" and sum(numbers, ZERO) == 0):
            signs |= len(args) == 1
            if len(args) > 1:
                guards.append(graph.radial(args, -ONE, [ZERO] * len(args)))
    if signs:
        with graph.limited(roots, 1):
            rates = differentiate(graph, roots, {i: graph.variable(d + i) for i in range(d)})
        guards += [n for n in graph.reachable(rates) if graph.nodes[n].kind == "kink"]
    return guards
