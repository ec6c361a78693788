"""A Newton extragradient method, after Lin, Mertikopoulos and Jordan (arXiv:2210.12860).

Run it with: pytest examples/newton_minmax.py
"""

import numpy as np
from numpy.linalg import norm, solve
from numpy.typing import NDArray
from scipy.optimize import brentq

from perseus_verify import Case, Trace, assert_sound

Array = NDArray[np.float64]


def newton(g: Array, J: Array, m: float) -> Array:
    """The h with g + Jh + m‖h‖h = 0."""
    eye, top = np.eye(len(g)), norm(J) / m + np.sqrt(norm(g) / m)
    r = brentq(lambda r: norm(solve(J + m * r * eye, g)) - r, 1e-15, top, xtol=1e-18)
    return np.asarray(-solve(J + m * r * eye, g))


def newton_minmax(case: Case) -> Trace:
    v, L, steps = case.x0, float(case.lipschitz), []
    for _ in range(case.steps):
        x = v + newton(case.operator(v), case.jacobian(v), 10 * L)
        weight = 1 / (10 * L * norm(x - v))
        steps.append((x, weight))
        v = v - weight * case.operator(x)
    return case.trace(steps, update="extragradient", contract={"descent": 0.49, "step": 0.05})


def test_the_contract() -> None:
    covered = assert_sound(
        newton_minmax, orders=[2], arithmetic="float64", sets=["free"], restarts=False
    )
    print(covered)
