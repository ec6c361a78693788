"""A modulus of monotonicity from the symmetric part of the Jacobian, enclosed on boxes."""

from collections.abc import Iterator

from flint import fmpq, fmpq_mat

from instances.arithmetic.reals import HALF, ONE, ZERO
from instances.arithmetic.sparse import from_dense
from instances.bounds.definite import is_positive_semidefinite
from instances.bounds.fields import shifted_variable
from instances.bounds.spectra import least_ratio
from instances.bounds.subdivision import NoBound, Ranges, bound_over, ranges_everywhere
from instances.operators.derivatives import partials
from instances.operators.graph import Graph
from instances.sets import ConvexSet
from instances.sets.pivoting import matrix

_MAX_ENTRIES = 1_000_000


def modulus_by_subdivision(X: ConvexSet, graph: Graph, components: list[int]) -> fmpq | None:
    d = X.dimension
    if 2 * d * d > _MAX_ENTRIES:
        return None

    # The Jacobian is Σ n(x)·C_n over some nodes n, with constant matrices C_n.
    coefficients = {graph.one: fmpq_mat(d, d)}
    with graph.limited(components, 1):
        for i, component in enumerate(_without_radial_gradients(graph, components)):
            for j, entry in partials(graph, component, 0, d):
                constant, parts = graph.terms(entry)
                for n, weight in (*parts.items(), (graph.one, constant)):
                    if n not in coefficients:
                        coefficients[n] = fmpq_mat(d, d)
                    coefficients[n][i, j] = weight
                    if len(coefficients) * d * d > _MAX_ENTRIES:
                        return None
    basis = matrix(X.directions(), d)
    gram = from_dense((basis * basis.transpose()).tolist())
    terms = [
        (n, *_with_margin(basis * (C + C.transpose()) * basis.transpose() * HALF))
        for n, C in coefficients.items()
    ]

    def deficit(ranges: Ranges) -> fmpq:
        least = fmpq_mat(len(gram), len(gram))
        for n, C, margin in terms:
            low, high = ranges[n]
            least += C * ((low + high) / 2) - margin * ((high - low) / 2)
        if (mu := least_ratio(from_dense(least.tolist()), gram)) is None:
            raise NoBound(components[0])
        return -mu

    def settled(bound: fmpq, attained: fmpq) -> bool:
        return bool(attained > 0 or bound <= attained * fmpq(9, 10))

    roots = [*components, *coefficients]
    try:
        cost = 30 + d * d + len(terms) * (2 + d * d // 50)
        if X.bounded:
            mu = -bound_over(X, graph, roots, deficit, settled, cost)
        else:
            mu = -deficit(ranges_everywhere(X, graph, roots, coefficients))
    except NoBound:
        return None
    return mu if mu >= 0 else None


def _with_margin(C: fmpq_mat) -> tuple[fmpq_mat, fmpq_mat]:
    """C and a matrix that is above both C and −C."""
    for signed in (C, -C):
        if is_positive_semidefinite(from_dense(signed.tolist())):
            return C, signed
    margin = fmpq_mat(C.nrows(), C.nrows())
    for i, row in enumerate(C.tolist()):
        margin[i, i] = sum(map(abs, row), ZERO)
    return C, margin


def _without_radial_gradients(graph: Graph, components: list[int]) -> list[int]:
    """F less its terms c‖x − a‖^q (x − a) with c, q > 0: gradients of convex functions."""
    rest = list(components)
    for n in graph.reachable(components):
        kind, args, numbers, _ = graph.nodes[n]
        if kind != "radial" or len(args) < 2 or numbers[0] <= 0:
            continue
        field = dict(_radial_gradient(graph, args, numbers[0]))
        weights = {graph.terms(rest[i])[1].get(term, ZERO) for i, term in field.items()}
        if len(field) == len(args) and len(weights) == 1 and (weight := weights.pop()) > 0:
            for i, term in field.items():
                rest[i] = graph.sum([(ONE, rest[i]), (-weight, term)])
    return rest


def _radial_gradient(graph: Graph, args: tuple[int, ...], q: fmpq) -> Iterator[tuple[int, int]]:
    """For each argument of the form x_i − a_i: i, and the node ‖u‖^q (x_i − a_i)."""
    for u in args:
        if (i := shifted_variable(graph, u)) is not None:
            yield i, graph.radial(args, q, [fmpq(int(other == u)) for other in args])
