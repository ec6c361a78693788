"""Second-order Perseus with its restarts and outputs, after Lin and Jordan (arXiv:2205.03202).

Run it with: pytest examples/lin_jordan.py
"""

import numpy as np
from newton_step import newton_step
from numpy.linalg import norm

from perseus_verify import Case, Trace, assert_sound


def perseus(case: Case, contract: dict[str, str] | None = None) -> Trace:
    L, output, length = float(case.lipschitz), case.x0, case.restart_length or case.steps
    steps = []
    for done in range(0, case.steps, length):  # Algorithm 2
        x0, s, points, weights, lengths = output, np.zeros(len(output)), [], [], []
        for _ in range(min(length, case.steps - done)):  # Algorithm 1
            v = case.project(x0 + s)
            x = newton_step(v, case.operator(v), case.jacobian(v), 5 * L, case.project)
            weight = 1 / (11 * L * norm(x - v))
            s = s - weight * case.operator(x)
            points.append(x)
            weights.append(weight)
            lengths.append(norm(x - v))
        steps += list(zip(points, weights, strict=True))
        average = np.average(points, axis=0, weights=weights)
        output = {"average": average, "last": x, "best": points[np.argmin(lengths)]}[case.output]
    return case.trace(steps, contract=contract, output=output)


def under_its_contract(case: Case) -> Trace:
    return perseus(case, {"descent": "8/25", "step": "1/22"})


def test_the_contract() -> None:
    print(assert_sound(under_its_contract, orders=[2], arithmetic="float64", sets=["free", "box"]))


def test_the_recipe() -> None:
    print(assert_sound(perseus, orders=[2], arithmetic="float64", sets=["box"]))
