"""A Newton extragradient method that reuses its Jacobian, after Chen, Liu and Zhang.

A step with an old Jacobian may gain too little. The steps before it make up for that.

Run it with: pytest examples/lazy_newton.py
"""

from newton_step import newton_step
from numpy.linalg import norm

from perseus_verify import Case, Trace, assert_sound

REUSES = 10


def lazy_newton(case: Case) -> Trace:
    v, m, steps = case.x0, 16 * REUSES / 3 * float(case.lipschitz), []
    for k in range(case.steps):
        if k % REUSES == 0:
            J = case.jacobian(v)
        x = newton_step(v, case.operator(v), J, m, case.project)
        weight = 1 / (m * norm(x - v))
        steps.append((x, weight))
        v = case.project(v - weight * case.operator(x))
    return case.trace(steps, update="extragradient", contract={"descent": 0.47, "step": "3/320"})


def test_the_contract() -> None:
    covered = assert_sound(
        lazy_newton, orders=[2], arithmetic="float64", sets=["free", "box"], restarts=False
    )
    print(covered)
