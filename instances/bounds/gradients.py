"""Closed bounds on the derivatives of two functions of many variables, on which intervals fail.

The n-th derivative is a symmetric form, so its norm is its greatest value along one unit vector h.
"""

from itertools import combinations
from math import comb, factorial

from flint import fmpq

from instances.arithmetic import sparse
from instances.arithmetic.reals import ONE, ZERO, Real, power, upper
from instances.arithmetic.sparse import Row
from instances.bounds.spectra import greatest_eigenvalue
from instances.operators.graph import Graph


def derivative_bound(graph: Graph, f: int, n: int, d: int) -> fmpq | None:
    """On the n-th derivative of f everywhere, for n ≥ 2, if f has one of the two forms."""
    kind, args, numbers, name = graph.nodes[f]
    if name != "log" and kind != "power":
        return None
    constant, parts = graph.terms(args[0])
    inner = [graph.nodes[part] for part in parts]
    if constant < 0 or not all(
        node.args and w > 0 for node, w in zip(inner, parts.values(), strict=True)
    ):
        return None
    affine = [graph.affine_part(node.args[0]) for node in inner]
    if any(graph.uses[k] for *_, others in affine for k in others):
        return None
    forms = [form for _, form, _ in affine]
    if name == "log" and all(node.name == "exp" for node in inner):
        return upper(_of_log_sum(forms + [{}] * bool(constant), n))
    squares = all(node.kind == "power" and node.numbers[0] == 2 for node in inner)
    if kind == "power" and squares and constant > 0 and 2 * numbers[0] <= n:
        stretch = greatest_eigenvalue(sparse.outer_sum(list(parts.values()), forms, d))
        return upper(_of_smoothed_norm(constant, numbers[0], n) * power(stretch, fmpq(n, 2)))
    return None


def _of_log_sum(slopes: list[Row], n: int) -> Real:
    """For log Σ c_j exp(⟨a_j, x⟩ + b_j) it is the cumulant κ_n of a law on the numbers ⟨a_j, h⟩.

    On an interval of length 1 each central moment μ_k is at most 1/4 in size, and
    κ_k = μ_k − Σ C(k−1, m−1) κ_m μ_(k−m) over 2 ≤ m ≤ k − 2.
    """
    cumulants: dict[int, fmpq] = {}
    for k in range(2, n + 1):
        cumulants[k] = sum((comb(k - 1, m - 1) * cumulants[m] for m in range(2, k - 1)), ONE) / 4
    if len(slopes) <= 50:
        differences = (sparse.mixed([(ONE, a), (-ONE, b)]) for a, b in combinations(slopes, 2))
        spread = max(map(sparse.length_squared, differences), default=ZERO)
    else:
        spread = 4 * max(map(sparse.length_squared, slopes))
    return cumulants[n] * power(spread, fmpq(n, 2))


def _of_smoothed_norm(c: fmpq, q: fmpq, n: int) -> Real:
    """Along a line at unit speed, (c + ‖u‖²)^q is (z + t)^q (z̄ + t)^q for a z with |z|² ≥ c."""
    binomials = [ONE]
    for k in range(n):
        binomials.append(binomials[-1] * abs(q - k) / (k + 1))
    total = sum((a * b for a, b in zip(binomials, reversed(binomials), strict=True)), ZERO)
    return factorial(n) * total * power(c, q - fmpq(n, 2))
