"""The reduced-gradient method on the whole space, after Nesterov (arXiv:2311.15154).

Its λ is the one that gains the most, so it needs no window.

Run it with: pytest examples/reduced_gradient.py
"""

from newton_step import newton_step

from perseus_verify import Case, Trace, assert_sound


def reduced_gradient(case: Case) -> Trace:
    v, L, steps = case.x0, float(case.lipschitz), []
    for _ in range(case.steps):
        x = newton_step(v, case.operator(v), case.jacobian(v), L, case.project)
        g = case.operator(x)
        weight = g @ (v - x) / (g @ g)
        steps.append((x, weight))
        v = v - weight * g
    return case.trace(steps, update="extragradient", contract={"descent": "3/8", "step": "1/3"})


def test_the_contract() -> None:
    covered = assert_sound(
        reduced_gradient, orders=[2], arithmetic="float64", sets=["free"], restarts=False
    )
    print(covered)
