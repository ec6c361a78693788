"""Nemirovski's mirror prox (SIAM J. Optim. 15, 2004), with entropy on a simplex.

On a simplex of total t, entropy is 1/t-strongly convex, so the step is 1/(tL). No entry of the
start may be 0, which is what `interior=True` asks for.

Run it with: pytest examples/mirror_prox.py
"""

from collections.abc import Iterator

import numpy as np
from newton_step import Array

from perseus_verify import Case, assert_sound


def mirror_prox(case: Case) -> Iterator[dict[str, object]]:
    x, total = case.x0, case.x0.sum()

    def moved(x: Array, g: Array) -> Array:
        weights = x * np.exp(-(g - g.min()) / (total * case.lipschitz))
        return np.asarray(total * weights / weights.sum())

    while True:
        half = moved(x, case.operator(x))
        x = moved(x, case.operator(half))
        yield {"x": x, "half": half}


LET = {
    "t": "sum(x0)",
    "first": "x[k-1]*exp(-F(x[k-1])/(t*L))",
    "second": "x[k-1]*exp(-F(half[k])/(t*L))",
    "farthest": "t*log(t/min(x0))",  # the greatest relative entropy of a point to x0
}
RULES = {
    "look ahead": "half[k]*sum(first) == t*first",
    "update": "x[k]*sum(second) == t*second",
}
CLAIMS = {
    "regret": "sum(dot(F(half[j]), half[j] - u) for j in range(1, k + 1)) <= t*L*farthest",
    "rate": "gap(average(half, 1, k)) <= t*L*farthest/k",
}


def test_mirror_prox() -> None:
    covered = assert_sound(
        mirror_prox,
        arithmetic="float64",
        sets=["simplex"],
        interior=True,
        let=LET,
        rules=RULES,
        claims=CLAIMS,
    )
    print(covered)
