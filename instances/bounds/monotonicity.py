"""A proof that F is monotone on X, where one is cheap. Failing to find one says nothing about F.

F is taken apart into gradients of convex functions, increasing functions of one linear form, and a
rest. Only directions within X's affine hull count.
"""

from flint import fmpq

from instances.arithmetic import sparse
from instances.arithmetic.reals import HALF, ONE, ZERO, precision
from instances.arithmetic.sparse import Rows
from instances.bounds import fields
from instances.bounds.jacobians import modulus_by_subdivision
from instances.bounds.one_variable import least_slopes
from instances.bounds.potentials import without_convex_gradients
from instances.bounds.ridges import Ridge, split_ridges
from instances.bounds.spans import reach_on
from instances.bounds.spectra import least_eigenvalue, least_ratio
from instances.errors import InputError
from instances.operators.base import Operator
from instances.operators.chain import ChainOperator
from instances.operators.graph import Graph
from instances.operators.matrix import MatrixOperator
from instances.problem import Problem
from instances.progress import phase
from instances.sets import Ball, Box, ConvexSet, Product, Simplex

_FEW_NODES = 60
_LARGE = 200  # beyond this, a μ for the whole space is kept, though the hull may have a better one


@precision(128)
@phase("proving monotonicity")
def certified_modulus(problem: Problem) -> fmpq | None:
    """A μ ≥ 0 with ⟨F(x) − F(y), x − y⟩ ≥ μ‖x − y‖² on X, or None if no proof was found.

    If μ > 0, then F is also continuous on X. If μ = 0, it may have no value on X's boundary, as the
    gradient of entropy has none, and the inequality holds wherever it has one.
    """
    return modulus_on(problem.X, problem.F)


def modulus_on(X: ConvexSet, F: Operator) -> fmpq | None:
    if not _hull(X):
        return ZERO
    if isinstance(F, ChainOperator):
        return F.modulus()
    if isinstance(F, MatrixOperator) and (not F.ridges or F.exponent % 2):
        mu = _of_matrix(X, F.linear.rows)
        if mu is not None or not F.ridges:
            return mu
    graph, components = F.formulas()
    # Subdivision sees cancellation between terms, but is slow and loose on long sums.
    short = X.bounded and len(graph.reachable(components)) <= _FEW_NODES
    try:
        first = modulus_by_subdivision(X, graph, components) if short else None
        if first:
            return first
        if (mu := _by_structure(X, F)) is not None:
            return mu
        return first if short else modulus_by_subdivision(X, graph, components)
    except InputError:  # its derivatives are beyond the limits
        return None


def _hull(X: ConvexSet) -> Rows:
    """`X.directions()`, without d² zeros."""
    if isinstance(X, Product):
        return [
            {part.start + i: entry for i, entry in row.items()}
            for factor, part in X.parts
            for row in _hull(factor)
        ]
    if not isinstance(X, Box | Ball | Simplex):
        return sparse.from_dense(X.directions())
    free = [i for i, (low, high) in enumerate(X.sides) if low is None or low != high]
    if isinstance(X, Simplex):
        return [{i: ONE, i + 1: -ONE} for i in free[:-1]]
    return [{i: ONE} for i in free]


def _of_matrix(X: ConvexSet, A: Rows) -> fmpq | None:
    d, basis = X.dimension, _hull(X)
    S = sparse.combined(HALF, A, HALF, sparse.transposed(A, d))
    gram = sparse.identity(d)
    if (size := len(basis)) < d:
        if size > _LARGE and (everywhere := least_eigenvalue(S)) >= 0:
            return everywhere
        columns = sparse.transposed(basis, d)
        S = sparse.product(basis, sparse.product(S, columns, size), size)
        gram = sparse.product(basis, columns, size)
    mu = least_ratio(S, gram)
    return mu if mu is not None and mu >= 0 else None


def _by_structure(X: ConvexSet, F: Operator) -> fmpq | None:
    """The inequality is proved inside X. Continuity carries it to wherever else F is defined."""
    graph, components = F.formulas()
    where = fields.continuity(X, graph, fields.nonlinear_terms(graph, components))
    if where is None:
        return None
    field = fields.field_of(graph, enumerate(components))
    mu, tried = None, []
    # A convex term, once it is taken out, can neither outweigh another nor make μ positive.
    for hints in (F.potentials, (), None):
        rest = field if hints is None else without_convex_gradients(X, graph, field, hints)
        if rest not in tried:
            tried.append(rest)
            found = _with_ridges(X, graph, rest, subdivide=mu is None)
            if mu := mu if found is None else found:
                break
    return mu if mu is None or where == "on" else ZERO


def _with_ridges(X: ConvexSet, graph: Graph, field: fields.Field, subdivide: bool) -> fmpq | None:
    """Each ridge gives way to a linear field that is no more monotone."""
    d = X.dimension
    line, ridges, rest = split_ridges(graph, field, reach_on(X))
    if fields.matrix_of(graph, rest, d) is None:
        if not subdivide:
            return None
        # In a saddle, a ridge across its own direction cancels against one of these other terms.
        kept = {n for ridge in ridges if not _alignment(ridge) for n in ridge.terms}
        rest |= {n: field[n] for n in kept}
        ridges = [ridge for ridge in ridges if ridge.terms[0] not in kept]
    if (below := _linear_below(line, ridges, d)) is None:
        return None
    columns = sparse.transposed(below, d)
    fields.add_to(rest, ONE, {graph.variable(j): column for j, column in enumerate(columns)})
    if (A := fields.matrix_of(graph, rest, d)) is not None:
        return _of_matrix(X, A)
    return modulus_by_subdivision(X, graph, fields.components_of(graph, rest, d))


def _alignment(ridge: Ridge) -> fmpq:
    """The r with w = r u, or 0 if there is none."""
    first = min(ridge.u)
    ratio = ridge.w.get(first, ZERO) / ridge.u[first]
    return ratio if ridge.w == sparse.mixed([(ratio, ridge.u)]) else ZERO


def _linear_below(line: Graph, ridges: list[Ridge], d: int) -> Rows | None:
    """An A with ⟨G(x) − G(y), h⟩ ≥ ⟨A h, h⟩ for h = x − y, where G is the sum of the ridges.

    A ridge adds c⟨w, h⟩⟨u, h⟩ to the left, where c is a mean of φ′. If w is a multiple of u, one
    bound on c is enough. Otherwise c is within r of some m, and 2|ab| ≤ s a² + b²/s.
    """
    ratios = list(map(_alignment, ridges))
    wanted = [
        ridge._replace(function=line.scaled(sign, ridge.function))
        for ridge, ratio in zip(ridges, ratios, strict=True)
        for sign in (ONE, -ONE)
        if sign * ratio >= 0
    ]
    found = [slope for slope in least_slopes(line, wanted) if slope is not None]
    if len(found) < len(wanted):
        return None
    slopes, terms = iter(found), []
    for (w, _, u, *_), ratio in zip(ridges, ratios, strict=True):
        if ratio:
            terms.append((abs(ratio) * next(slopes), u, u))
        else:
            low, high = next(slopes), -next(slopes)
            r, s = (high - low) / 2, max(map(abs, u.values())) / max(map(abs, w.values()))
            terms += [((low + high) / 2, w, u), (-r * s / 2, w, w), (-r / s / 2, u, u)]
    left = [sparse.mixed([(weight, a)]) for weight, a, _ in terms]
    return sparse.product(sparse.transposed(left, d), [b for *_, b in terms], d)
