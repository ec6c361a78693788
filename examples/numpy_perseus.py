"""Second-order Perseus in float64 on a simplex: python examples/numpy_perseus.py > trace.json

Rounding leaves its steps slightly illegal, so check them with
perseus-verify check trace.json --snap 1e-12
"""

import json

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]

PROBLEM = {
    "name": "rock, paper, scissors with congestion",
    "variables": ["r", "p", "s"],
    "operator": ["p - s + r^2", "s - r + p^2", "r - p + s^2"],
    "start": [0.7, 0.2, 0.1],
    "set": {"kind": "simplex", "dimension": 3, "total": 1},
}
A = np.array([[0.0, 1, -1], [-1, 0, 1], [1, -1, 0]])
L = 2.0


def operator(x: Vector) -> Vector:
    return np.asarray(A @ x + x**2)


def project(y: Vector) -> Vector:
    levels = (np.cumsum(np.sort(y)[::-1]) - 1) / np.arange(1, len(y) + 1)
    return np.asarray(np.maximum(y - levels.max(), 0))


def solve_subproblem(v: Vector) -> Vector:
    def model(x: Vector) -> Vector:
        h = x - v
        return np.asarray(operator(v) + (A + np.diag(2 * v)) @ h + 5 * L * np.linalg.norm(h) * h)

    x = v
    for _ in range(1000):  # extragradient
        x = project(x - 0.1 * model(project(x - 0.1 * model(x))))
    return x


def perseus(steps: int) -> dict[str, object]:
    x0, s, record = np.array(PROBLEM["start"]), np.zeros(3), []
    for _ in range(steps):
        v = project(x0 + s)
        x = solve_subproblem(v)
        weight = 2 / (22 * L * float(np.linalg.norm(x - v)))  # the window's upper end
        s = s - weight * operator(x)
        record.append({"x": x.tolist(), "lambda": weight})
    return {"format": 1, "problem": PROBLEM, "order": 2, "lipschitz": L, "steps": record}


if __name__ == "__main__":
    print(json.dumps(perseus(10)))
