"""The adaptive second-order optimistic method of Jiang, Kavis, Jin, Sanghavi and Mokhtari
(arXiv:2406.02016), with a known L, on the whole space.

A formula for η takes the place of the line search, so a step costs one call and one linear system.

Run it with: pytest examples/adaptive_optimistic.py
"""

from collections.abc import Iterator

import numpy as np
from numpy.linalg import norm, solve

from perseus_verify import Case, assert_sound


def adaptive_optimistic(case: Case) -> Iterator[dict[str, object]]:
    L, x, correction = float(case.lipschitz), case.x0, 0 * case.x0
    while norm(g := case.operator(x)):
        J, c = case.jacobian(x), norm(correction)
        eta = L / (c + np.sqrt(c**2 + 2 * L * norm(g)))
        h = -solve(eta * J + L * np.eye(len(x)), eta * g + correction)
        x = x + h
        yield {"x": x, "eta": eta, "correction": correction}
        correction = eta * (case.operator(x) - g - J @ h)


LET = {"h": "x[k] - x[k-1]", "tangent": "taylor(x[k-1], x[k])"}
RULES = {
    "first correction": "correction[1] == 0",
    "next correction": "correction[k+1] == eta[k]*(F(x[k]) - tangent)",
    "step size": "eta[k]*(eta[k]*norm(F(x[k-1])) + norm(correction[k])) == L/2",
    "update": "L*h == -eta[k]*tangent - correction[k]",
}
CLAIMS = {
    "bounded": "3/4*norm(x[k] - star)^2 + sum(norm(h[j])^2 for j in range(1, k + 1))/2 <= R^2",
    "cost": "calls[k] == k",
}


def test_adaptive_optimistic() -> None:
    print(
        assert_sound(adaptive_optimistic, arithmetic="float64", let=LET, rules=RULES, claims=CLAIMS)
    )
