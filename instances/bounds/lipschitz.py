"""A certified L on X: a bound on the p-th derivative of F, so ∇^(p−1)F is L-Lipschitz."""

from collections import Counter
from math import factorial, perm, prod

from flint import fmpq, fmpq_mat

from instances.arithmetic.reals import (
    ZERO,
    Real,
    maximum,
    norm,
    power,
    precision,
    upper,
)
from instances.bounds.scales import natural_lipschitz
from instances.bounds.spectra import least_eigenvalue, root_above, spectral_norm
from instances.bounds.subdivision import NoBound, Ranges, bound_over
from instances.errors import InputError
from instances.operators.derivatives import partials
from instances.operators.matrix import MatrixOperator
from instances.problem import Problem
from instances.sets import ConvexSet

_MAX_PARTIALS = 50_000
_WAYS = "--lipschitz, or as `lipschitz` in Python or under [known]"


@precision(128)
def certified_lipschitz(problem: Problem, order: int) -> fmpq:
    """The bound, which is 0 for a polynomial of degree below `order`."""
    if not problem.X.bounded and not (
        isinstance(problem.F, MatrixOperator) and not problem.F.ridges
    ):
        raise InputError(
            "no bound on the derivatives was found on this unbounded set; state L with " + _WAYS
        )
    if isinstance(problem.F, MatrixOperator):
        return _for_matrix(problem.F, problem.X, order)
    graph, components = problem.F.formulas()
    # The non-zero partial derivatives, by component and sorted list of variables.
    level: dict[tuple[int, tuple[int, ...]], int] = {(i, ()): n for i, n in enumerate(components)}
    # The lower derivatives must exist as well: 1/x is bounded on sets where log(x) is undefined.
    origins = {n: (i, 0) for (i, _), n in reversed(level.items())}
    for k in range(1, order + 1):
        following = {}
        for (i, taken), n in level.items():
            for j, derivative in partials(graph, n, max(taken, default=0), len(components)):
                following[i, (*taken, j)] = derivative
                origins.setdefault(derivative, (i, k))
            if len(following) > _MAX_PARTIALS:
                raise InputError(
                    f"too many derivatives to bound for order {order}; state L with {_WAYS}"
                )
        level = following
    columns: dict[tuple[int, ...], list[tuple[int, int]]] = {}
    for (i, taken), n in level.items():
        columns.setdefault(taken, []).append((i, n))

    def squared_norm(ranges: Ranges) -> fmpq:
        """Of the derivative laid out as a d × d^p matrix, from its d × d Gram matrix."""
        constant = all(ranges[n].low == ranges[n].high for n in level.values())
        gram = fmpq_mat(len(components), len(components))
        for taken, entries in columns.items():
            copies = factorial(order) // prod(map(factorial, Counter(taken).values()))
            sizes = [(i, ranges[n].low if constant else ranges[n].magnitude) for i, n in entries]
            for i, a in sizes:
                for j, b in sizes:
                    gram[i, j] += copies * a * b
        return -least_eigenvalue(-gram)

    cost = 30 + len(components) ** 2 + sum(len(entries) ** 2 for entries in columns.values()) // 4
    try:
        return root_above(
            bound_over(problem.X, graph, list(origins), squared_norm, _within_a_tenth, cost)
        )
    except NoBound as failure:
        i, k = origins[failure.root]
        if k == 0:
            raise InputError(
                f"{problem.component(i)} is undefined or unbounded on the set, or cannot be shown "
                f"to be defined there. To run it all the same, state L with {_WAYS}"
            ) from None
        raise InputError(
            f"{problem.component(i)} is not smooth enough for order {order}: no bound was found "
            f"for its derivative of order {k} on the set. "
            + (f"Lower the order to {k - 1}, or state L with " if k > 1 else "State L with ")
            + _WAYS
        ) from None


def _within_a_tenth(bound: fmpq, attained: fmpq) -> bool:
    return bool(bound <= attained * fmpq(11, 10) ** 2)


def _for_matrix(F: MatrixOperator, X: ConvexSet, order: int) -> fmpq:
    """‖Σ c_j ⟨u_j, h⟩^p u_j‖ ≤ ‖U‖² max |c_j| ‖u_j‖^(p−1) for a unit h."""
    total: Real = spectral_norm(F.linear.exact) if order == 1 else ZERO
    if F.ridges and order <= F.exponent:
        steepest: Real = ZERO
        for u in F.ridges:
            reach = maximum(X.support(u), X.support([-u_i for u_i in u]))
            size = power(reach, F.exponent - order) * power(norm(u), order - 1)
            steepest = maximum(steepest, perm(F.exponent, order) * size)
        total = total + steepest * spectral_norm(F.gather.exact) ** 2
    return root_above(upper(total) ** 2)


def default_lipschitz(problem: Problem, order: int) -> fmpq:
    """The L that the problem states, or else a certified one."""
    return (
        problem.known.lipschitz.get(order)
        or certified_lipschitz(problem, order)
        or natural_lipschitz(problem, order)
    )
