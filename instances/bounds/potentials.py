"""Taking the gradients of convex functions out of F.

The functions are guessed. A wrong guess does no harm, since F = c∇f + rest for any c and f.
"""

from collections.abc import Iterator
from itertools import product
from math import prod

from flint import fmpq

from instances.arithmetic import sparse
from instances.arithmetic.reals import ONE, ZERO
from instances.bounds.convexity import Curvature
from instances.bounds.fields import Field, add_to, continuity, factors_of, field_of
from instances.bounds.spans import reach_on, spans
from instances.operators.base import Potentials
from instances.operators.derivatives import partials
from instances.operators.graph import Graph
from instances.sets import ConvexSet

_MAX_MONOMIALS = 20_000


def without_convex_gradients(X: ConvexSet, graph: Graph, field: Field, hints: Potentials) -> Field:
    """A rest for which F − rest is monotone inside X. Linear terms stay, for the sake of μ."""
    rest, convex = dict(field), _curvature(X, graph, [f for _, f in hints])
    for weight, f in hints:
        if weight and convex.bends(weight, f):
            gradient = _gradient(graph, f, X.dimension)
            if not _is_linear(graph, gradient) and continuity(X, graph, list(gradient)):
                add_to(rest, -weight, gradient)
    guesses = guessed_potentials(graph, rest)
    convex = _curvature(X, graph, list(guesses))
    for f, terms in guesses.items():
        for sign in (1, -1):
            if convex.bends(sign, f) and continuity(
                X, graph, list(_gradient(graph, f, X.dimension))
            ):
                take_gradient(graph, rest, sign, f, terms, X.dimension)
    return rest if rest == field or continuity(X, graph, list(rest)) else field


def _curvature(X: ConvexSet, graph: Graph, roots: list[int]) -> Curvature:
    order = graph.reachable(roots)
    return Curvature(graph, order, spans(graph, order, reach_on(X), inside=True))


def _gradient(graph: Graph, f: int, d: int) -> Field:
    return field_of(graph, partials(graph, f, 0, d))


def _is_linear(graph: Graph, field: Field) -> bool:
    return all(graph.nodes[n].kind == "variable" for n in field)


def guessed_potentials(graph: Graph, field: Field) -> dict[int, list[int]]:
    """Functions f, with the terms that suggest them. A factor S^q suggests S^(q+1), or log S."""
    guesses: dict[int, list[int]] = {}
    for n in field:
        for base, q in factors_of(graph, n):
            kind, args, numbers, _ = graph.nodes[base]
            if kind == "sum" and graph.affine_part(base)[2] and abs(q) < 100:
                f = graph.call("log", base) if q == -1 else graph.power(base, q + 1)
            elif kind == "radial" and q == 1 and sum(numbers[1:], ZERO) == 1:
                f = graph.radial(args, numbers[0] + 2, [ZERO] * len(args))
            else:
                continue
            guesses.setdefault(f, []).append(n)
    # The gradient of ‖x‖⁴, multiplied out, has the terms x_i x_j².
    squares = {
        graph.power(base, fmpq(2))
        for n in field
        if sorted(q for _, q in factors_of(graph, n)) == [1, 2]
        for base, _ in factors_of(graph, n)
        if graph.nodes[base].kind == "variable"
    }
    if squares:
        guesses.setdefault(graph.power(graph.sum((ONE, n) for n in squares), fmpq(2)), [])
    return guesses


def take_gradient(graph: Graph, field: Field, sign: int, f: int, terms: list[int], d: int) -> fmpq:
    """Subtract c·sign·∇f for the greatest c ≥ 0 that the field's terms hold, and return c."""
    gradient = _multiplied_out(graph, _gradient(graph, f, d))
    chosen = {n: field[n] for n in terms if n in field}
    change = _multiplied_out(graph, chosen)
    add_to(change, -ONE, chosen)
    shares = [
        (field.get(n, {}).get(i, ZERO) + change.get(n, {}).get(i, ZERO)) / (sign * weight)
        for n, vector in gradient.items()
        if graph.nodes[n].kind != "variable"
        for i, weight in vector.items()
    ]
    c = max(ZERO, min(shares, default=ZERO))
    if c:
        add_to(field, ONE, change)
        add_to(field, -sign * c, gradient)
    return c


def _multiplied_out(graph: Graph, field: Field) -> Field:
    """The same field, up to a constant, with no sum as a plain factor."""
    result: Field = {}
    for n, vector in field.items():
        for weight, monomial in _monomials(graph, n):
            if graph.uses[monomial]:
                row = result.setdefault(monomial, {})
                row |= {i: row.get(i, ZERO) + weight * entry for i, entry in vector.items()}
    return {n: kept for n, row in result.items() if (kept := sparse.mixed([(ONE, row)]))}


def _monomials(graph: Graph, n: int) -> Iterator[tuple[fmpq, int]]:
    choices = []
    for base, q in factors_of(graph, n):
        constant, parts = graph.terms(graph.power(base, q))
        choices.append([(w, k) for k, w in (*parts.items(), (graph.one, constant)) if w])
    if prod(map(len, choices)) > _MAX_MONOMIALS:
        yield ONE, n
        return
    for choice in product(*choices):
        term = graph.product([*(graph.constant(w) for w, _ in choice), *(k for _, k in choice)])
        yield from ((w, k) for k, w in graph.terms(term)[1].items())
