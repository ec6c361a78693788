"""The language of statements and proofs: SymPy with vectors, inner products, norms and sums.

A vector is a linear combination of named vectors. It has no coordinates, so whatever is proved
about it holds in every dimension.
"""

from collections.abc import Callable

import sympy
from sympy import Expr, Function

# A fact holds for every value of these three: the index that every sum binds, the index of an
# induction, and a positive real.
k = sympy.Symbol("k", integer=True, positive=True)
n = sympy.Symbol("n", integer=True, nonnegative=True)
any_positive = sympy.Dummy("t", positive=True, dummy_index=1)

# The order, in results that need p ≥ 2. A fixed index keeps a dummy itself in another process.
high_order = sympy.Dummy("p", integer=True, positive=True, dummy_index=2)

Dot = Function("Dot", real=True)
Norm = Function("Norm", nonnegative=True)
Total = Function("Total", real=True)

Family = Callable[..., Expr]


class Refused(Exception):
    """An expression may be undefined, or a rule does not apply to it."""


def vectors(name: str) -> Family:
    """A named family of vectors. Call it with its indices, or with none."""
    family: Family = Function(name, real=True, vector=True)
    return family


def points(name: str) -> Family:
    """A named family of points of X."""
    family: Family = Function(name, real=True, vector=True, feasible=True)
    return family


def is_vector(term: Expr) -> bool:
    if term.is_Add or term.is_Mul:
        return any(is_vector(part) for part in term.args)
    return getattr(term, "vector", False)


def components(vector: Expr) -> dict[Expr, Expr]:
    """The scalar that multiplies each named vector."""
    if vector == 0:
        return {}
    if getattr(vector, "vector", False):
        return {vector: sympy.S.One}
    if vector.is_Add:
        merged: dict[Expr, Expr] = {}
        for part in vector.args:
            for name, scalar in components(part).items():
                merged[name] = merged.get(name, 0) + scalar
        return merged
    factors, scalars = sympy.sift(sympy.Mul.make_args(vector), is_vector, binary=True)
    if len(factors) != 1:
        raise Refused(f"{vector} is not a linear combination of vectors")
    scale = sympy.Mul(*scalars)
    return {name: scale * scalar for name, scalar in components(factors[0]).items()}


def squared(vector: Expr) -> Expr:
    """‖vector‖², as an inner product that expands into Gram entries."""
    return Dot(vector, vector)


def total(term: Expr, count: Expr) -> Expr:
    """The sum of `term` over k = 1..count."""
    return at_index(term, 1) if count == 1 else Total(term, count)


def has_free_k(term: Expr) -> bool:
    parts = term.args[1:] if term.func == Total else term.args
    return term == k or any(map(has_free_k, parts))


def substitute(term: Expr, variable: Expr, value: Expr) -> Expr:
    """Replace the free occurrences of a variable. No sum may capture a k of the value."""
    term, value = sympy.sympify(term, strict=True), sympy.sympify(value, strict=True)
    sums = term.atoms(Total)
    if variable == k:
        return term.xreplace({k: value} | {closed: closed for closed in sums})
    if has_free_k(value) and any(closed.has(variable) for closed in sums):
        raise Refused(f"a sum in {term} would capture the k in {value}")
    return term.xreplace({variable: value})


def at_index(term: Expr, index: Expr) -> Expr:
    return substitute(term, k, index)
