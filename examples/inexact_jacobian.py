"""Dual extrapolation with an inexact Jacobian, after Agafonov and others.

Here the error comes from rounding each entry to a coarse grid.

Run it with: pytest examples/inexact_jacobian.py
"""

import numpy as np
from newton_step import newton_step
from numpy.linalg import norm

from perseus_verify import Case, Trace, assert_sound

ERROR = 0.05  # of the Jacobian, in the spectral norm


def inexact_jacobian(case: Case) -> Trace:
    x0, L, steps = case.x0, float(case.lipschitz), []
    s, eye, grid = np.zeros(len(x0)), np.eye(len(x0)), 2 * ERROR / len(x0)
    for _ in range(case.steps):
        v = case.project(x0 + s)
        B = grid * np.round(case.jacobian(v) / grid) + 10 * ERROR * eye
        x = newton_step(v, case.operator(v), B, 5 * L, case.project)
        weight = 1 / (27 * (L * norm(x - v) / 2 + ERROR))
        steps.append((x, weight))
        s = s - weight * case.operator(x)
    return case.trace(steps, contract={"descent": 0.27, "step": "1/27", "jacobian_error": ERROR})


def test_the_contract() -> None:
    covered = assert_sound(
        inexact_jacobian, orders=[2], arithmetic="float64", sets=["free", "box"], restarts=False
    )
    print(covered)
