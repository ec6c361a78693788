"""The anchored method for p = 2 in NumPy, from docs/anchored.md alone, with faults to switch on."""

import numpy as np


def anchored_trace(omega, steps, weight=1.0, fault=None, shift=0.0, radius=1):
    """For F(x) = ωJx + (shift, 0) on a disc, with L = 1 and the variant `tuned`."""
    A, b = omega * np.array([[0.0, 1.0], [-1.0, 0.0]]), np.array([shift, 0.0])
    x0, sigma, slack, gamma = np.array([0.5, 0.75]), 0.7, 1e-6, 2.5

    def project(y):
        return y / max(1, np.linalg.norm(y) / radius)

    def subproblem(J, g, v):
        """The x of the disc at which g + Jh + 1.25‖h‖h is an inward normal, and that vector."""
        x = v
        for _ in range(3000):
            model = g + J @ (x - v) + 1.25 * np.linalg.norm(x - v) * (x - v)
            stiffness = J[0, 0] + 2.5 * np.linalg.norm(x - v) + np.sqrt(np.linalg.norm(g))
            x, before = project(x - model * stiffness / (stiffness + omega) ** 2 / 2), x
            if np.array_equal(x, before):
                break
        return x, model

    z, w, Lambda, taken, k = x0, 0 * x0, weight, [], 0
    while len(taken) < steps:
        k += 1
        beta = 1 / k if fault == "wrong β" else gamma / (k + gamma - 1)
        y = z if fault == "no anchor" else (1 - beta) * z + beta * x0
        u = y - beta * Lambda * w
        Lambda = Lambda / (1 - beta) if k > 1 else Lambda
        alpha, s, spare = beta * Lambda, 0 * x0, fault == "ends late"
        while len(taken) < steps:
            v = project(project(u) + s)
            z, model = subproblem(A + np.eye(2) / alpha, A @ v + b + (v - y) / alpha, v)
            w = A @ z + b - model
            epsilon = model @ z + radius * np.linalg.norm(model)
            error = np.sum((alpha * w + z - y) ** 2) + 4 * alpha * epsilon
            allowed = sigma**2 * np.sum((z - u) ** 2) + beta**2 * slack / (k * (k + 1)) / 2
            if fault == "ends early" or (error <= allowed and not spare):
                taken.append({"x": z.tolist(), "w": w.tolist()})
                break
            step, spare = 0.38 * 2 / np.linalg.norm(z - v), False
            s = s - step * (A @ z + b + (z - y) / alpha)
            taken.append({"x": z.tolist(), "lambda": float(step)})
    return {
        "format": 2,
        "method": "anchored",
        "anchor": {"weight": weight, "sigma": sigma, "slack": slack},
        "problem": {
            "variables": ["x", "y"],
            "operator": [f"{omega}*y + {shift}", f"-{omega}*x"],
            "set": {"kind": "ball", "radius": radius},
            "start": x0.tolist(),
        },
        "order": 2,
        "lipschitz": 1,
        "variant": "tuned",
        "steps": taken,
    }
