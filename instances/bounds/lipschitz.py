"""A certified L on X: a bound on the p-th derivative of F, so ∇^(p−1)F is L-Lipschitz."""

from math import perm

from flint import fmpq

from instances.arithmetic import sparse
from instances.arithmetic.numerals import rounded
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Real,
    maximum,
    norm,
    power,
    precision,
    sqrt,
    upper,
)
from instances.bounds import fields
from instances.bounds.gradients import derivative_bound
from instances.bounds.one_variable import greatest_derivatives
from instances.bounds.potentials import guessed_potentials, take_gradient
from instances.bounds.ridges import Split, split_ridges
from instances.bounds.spans import reach_on
from instances.bounds.spectra import greatest_eigenvalue, root_above, spectral_norm
from instances.bounds.tensors import NoDerivative, TooManyPartials, bound_by_partials
from instances.errors import InputError
from instances.operators.chain import ChainOperator
from instances.operators.graph import Graph
from instances.operators.matrix import MatrixOperator
from instances.problem import Problem
from instances.progress import phase
from instances.sets import ConvexSet

_WAYS = "--lipschitz, or as `lipschitz` in Python or under [known]"
_FEW_NODES = 60


@precision(128)
@phase("bounding L")
def certified_lipschitz(problem: Problem, order: int) -> fmpq:
    """The bound, which is 0 for a polynomial of degree below `order`."""
    X, F = problem.X, problem.F
    if isinstance(F, ChainOperator):
        if (bound := F.lipschitz(order)) is None:
            raise InputError(f"a chain of order {F.links.order} has no L for a higher order")
        return bound
    if isinstance(F, MatrixOperator) and (bound := _for_matrix(F, X, order)) is not None:
        return bound
    graph, components = F.formulas()
    # Partial derivatives see cancellation between terms, but are slow and loose on long sums.
    short = len(graph.reachable(components)) <= _FEW_NODES
    if not short and (bound := _by_structure(X, graph, components, order)) is not None:
        return bound
    try:
        bound, sharp = bound_by_partials(X, graph, components, order)
    except (NoDerivative, TooManyPartials) as failure:
        if short and (bound := _by_structure(X, graph, components, order)) is not None:
            return bound
        raise InputError(_why(problem, order, failure)) from None
    other = _by_structure(X, graph, components, order) if short and not sharp else None
    return bound if other is None else min(bound, other)


def default_lipschitz(problem: Problem, order: int) -> fmpq:
    """The L that the problem states, or else a certified one."""
    from instances.bounds.scales import natural_lipschitz  # no verdict rests on it

    return (
        problem.known.lipschitz.get(order)
        or certified_lipschitz(problem, order)
        or natural_lipschitz(problem, order)
    )


def _why(problem: Problem, order: int, failure: ArithmeticError) -> str:
    if not isinstance(failure, NoDerivative):
        return f"too many derivatives to bound for order {order}; state L with {_WAYS}"
    component, k = problem.component(failure.component), failure.order
    if k == 0:
        return (
            f"{component} is undefined or unbounded on the set, or cannot be shown to be defined "
            f"there. To run it all the same, state L with {_WAYS}"
        )
    missing = f"no bound was found for its derivative of order {k} on the set"
    if not problem.X.bounded:
        return f"{component}: {missing}, which is unbounded. State L with {_WAYS}"
    advice = f"Lower the order to {k - 1}, or state" if k > 1 else "State"
    return f"{component} is not smooth enough for order {order}: {missing}. {advice} L with {_WAYS}"


def _for_matrix(F: MatrixOperator, X: ConvexSet, order: int) -> fmpq | None:
    """‖Σ c_j ⟨u_j, h⟩^p u_j‖ ≤ ‖U‖² max |c_j| ‖u_j‖^(p−1) for a unit h."""
    total: Real = spectral_norm(F.linear.rows) if order == 1 else ZERO
    if F.ridges and order <= F.exponent:
        steepest: Real = ZERO
        for u in filter(None, F.gather.rows):
            low, high = reach_on(X)(u) if order < F.exponent else (ONE, ONE)
            if low is None or high is None:
                return None
            size = power(max(-low, high), F.exponent - order)
            size = size * power(norm(list(u.values())), order - 1)
            steepest = maximum(steepest, perm(F.exponent, order) * size)
        total = total + steepest * spectral_norm(F.gather.rows) ** 2
    return root_above(upper(total) ** 2)


def _by_structure(X: ConvexSet, graph: Graph, components: list[int], order: int) -> fmpq | None:
    """The sum of bounds for the ridges, for the gradients that have one, and for what is left."""
    d = X.dimension
    if fields.continuity(X, graph, fields.nonlinear_terms(graph, components)) != "on":
        return None
    field = fields.field_of(graph, enumerate(components))
    split = split_ridges(graph, field, reach_on(X))
    if (total := _for_ridges(split, d, order)) is None:
        return None
    rest = split.rest
    for f, terms in guessed_potentials(graph, rest).items():
        if (bound := derivative_bound(graph, f, order + 1, d)) is not None:
            total += bound * sum(
                (take_gradient(graph, rest, s, f, terms, d) for s in (1, -1)), ZERO
            )
    if (linear := fields.matrix_of(graph, rest, d)) is not None:
        total += spectral_norm(linear) if order == 1 else ZERO
    elif rest == field:
        return None
    else:
        try:
            total += bound_by_partials(X, graph, fields.components_of(graph, rest, d), order)[0]
        except (NoDerivative, TooManyPartials):
            return None
    return root_above(total**2)


def _for_ridges(split: Split, d: int, order: int) -> fmpq | None:
    """With m_j = ‖w_j‖ ‖u_j‖^p sup |φ_j^(p)|, unit vectors ŵ_j and û_j, and unit y and h:

    ⟨y, Σ φ_j^(p) ⟨u_j, h⟩^p w_j⟩ ≤ Σ m_j |⟨ŵ_j, y⟩| |⟨û_j, h⟩|, and Cauchy–Schwarz splits that sum.
    """
    line, ridges, _ = split
    sizes: list[Real] = []
    for ridge, bound in zip(ridges, greatest_derivatives(line, ridges, order), strict=True):
        if bound is None:
            return None
        lengths = sparse.length_squared(ridge.w) * sparse.length_squared(ridge.u) ** order
        sizes.append(bound * sqrt(lengths))
    squared = ONE
    for vectors in ([ridge.w for ridge in ridges], [ridge.u for ridge in ridges]):
        pairs = zip(sizes, map(sparse.length_squared, vectors), strict=True)
        weights = [rounded(m / length, 6, "up") for m, length in pairs]
        squared *= greatest_eigenvalue(sparse.outer_sum(weights, vectors, d))
    return root_above(squared)
