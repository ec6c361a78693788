"""Jiang and Mokhtari's second-order optimistic method (arXiv:2202.09674), on a box.

A step trusts the linearisation of F, and the next step corrects its error. The step size η doubles,
and then halves until that error is small. Each try costs one call.

Run it with: pytest examples/optimistic.py
"""

from collections.abc import Iterator

import numpy as np
from newton_step import affine_step
from numpy.linalg import norm

from perseus_verify import Case, assert_sound


def optimistic(case: Case) -> Iterator[dict[str, object]]:
    x, eta, correction = case.x0, 1 / (case.lipschitz * float(case.diameter)), 0 * case.x0
    while True:
        g, J, eta = case.operator(x), case.jacobian(x), 2 * eta
        room = case.project(x - 1e9) - x, case.project(x + 1e9) - x
        while True:
            h = affine_step(eta * J + np.eye(len(x)), eta * g + correction, *room)
            error = eta * (case.operator(x + h) - g - J @ h)
            if norm(error) <= norm(h) / 4:
                break
            eta /= 2
        x = x + h
        yield {"x": x, "eta": eta, "correction": correction}
        correction = error


LET = {
    "r": "norm(x[k] - x[k-1])",
    "tangent": "taylor(x[k-1], x[k])",
    "error": "eta[k]*(F(x[k]) - tangent)",
}
RULES = {
    "first correction": "correction[1] == 0",
    "next correction": "correction[k+1] == error",
    "update": "x[k] == project(x[k-1] - eta[k]*tangent - correction[k])",
    "line search": "norm(error) <= r/4",
}
CLAIMS = {
    "regret": "sum(eta[j]*dot(F(x[j]), x[j] - u) + r[j]^2/4 for j in range(1, k + 1))"
    " + 3/8*norm(x[k] - u)^2 <= norm(x0 - u)^2/2",
    "cost": "calls[k] <= 2*k + 2 - log(L*D*eta[k])/log(2)",
}


def test_optimistic() -> None:
    print(
        assert_sound(
            optimistic, arithmetic="float64", sets=["box"], let=LET, rules=RULES, claims=CLAIMS
        )
    )
