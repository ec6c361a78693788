"""Uniform monotonicity of order p: ⟨F(x) − F(y), x − y⟩ ≥ μ‖x − y‖^(p+1) on X.

The field ‖u‖^q u has it for p = q + 1 with μ = 2^−q, and with μ = 1 for a number u of one sign.
F is split into such fields, each on its own block of variables, and a rest that must be monotone.
"""

from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq

from instances.arithmetic.numerals import rounded
from instances.arithmetic.reals import HALF, ONE, ZERO, Real, lower, power, precision
from instances.bounds.fields import shifted_variable
from instances.bounds.monotonicity import modulus_on
from instances.operators.formula import FormulaOperator
from instances.operators.graph import Graph
from instances.problem import Problem
from instances.sets import ConvexSet


class _Field(NamedTuple):
    terms: dict[int, int]  # the node in each component of its block
    sign: int  # of the multiples that are monotone
    mu: Real


@precision(128)
def certified_uniform_modulus(problem: Problem, order: int) -> fmpq | None:
    """A proved μ > 0, or None if no proof was found."""
    X = problem.X
    strong = modulus_on(X, problem.F)
    found: list[Real] = [_from_fields(problem, order)] if order > 1 else [strong or ZERO]
    if strong and X.bounded and (squared := X.diameter_squared()[1]):
        found.append(strong / power(squared, fmpq(order - 1, 2)))
    best = max(found, key=lower)
    return (best if isinstance(best, fmpq) else rounded(best, 8, "down")) or None


def _from_fields(problem: Problem, order: int) -> Real:
    graph, components = problem.F.formulas()
    X, rest = problem.X, list(components)
    uncovered = {i for i, (low, high) in enumerate(X.sides) if low is None or low != high}
    moduli = []
    for terms, sign, mu in _fields(X, graph, components, order):
        weight = min(sign * graph.terms(rest[i])[1].get(n, ZERO) for i, n in terms.items())
        if weight > 0:
            for i, n in terms.items():
                rest[i] = graph.sum([(ONE, rest[i]), (-sign * weight, n)])
            if uncovered & set(terms):
                uncovered -= set(terms)
                moduli.append(weight * mu)
    if uncovered or not moduli or modulus_on(X, FormulaOperator(graph, rest, {})) is None:
        return ZERO
    if len(moduli) == 1:
        return moduli[0]
    # Hölder's inequality joins the blocks.
    total: Real = ZERO
    for mu in moduli:
        total = total + power(mu, fmpq(-2, order - 1))
    return power(total, fmpq(1 - order, 2))


def _fields(X: ConvexSet, graph: Graph, components: list[int], order: int) -> Iterator[_Field]:
    q = fmpq(order - 1)
    for block in _blocks(graph, components):
        args = tuple(sorted(block.values()))
        terms = {
            i: graph.radial(args, q, [fmpq(int(a == u)) for a in args]) for i, u in block.items()
        }
        if len(block) == 1:
            [(i, u)] = block.items()
            if side := _side(X, i, graph.terms(u)[0]):
                yield _Field({i: graph.power(u, q + 1)}, side ** (order - 1), ONE)
                yield _Field(terms, 1, ONE)
        yield _Field(terms, 1, power(HALF, q))


def _side(X: ConvexSet, i: int, shift: fmpq) -> int:
    """The sign that x_i + shift has on all of X, or 0."""
    low, high = X.sides[i]
    if low is not None and low + shift >= 0:
        return 1
    return -1 if high is not None and high + shift <= 0 else 0


def _blocks(graph: Graph, components: list[int]) -> Iterator[dict[int, int]]:
    """The u = x − a under each norm or power: for each i in its block, the node x_i − a_i."""
    for n in graph.reachable(components):
        node = graph.nodes[n]
        args = node.args if node.kind in ("radial", "power") else graph.squares(n)
        block = {i: u for u in args if (i := shifted_variable(graph, u)) is not None}
        if block and len(block) == len(args):
            yield block
