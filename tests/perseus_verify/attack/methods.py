"""Methods as their papers state them, with no care for what happens at a solution."""

import numpy as np
from numpy.linalg import norm, solve
from scipy.optimize import brentq, root


def descent_ascent(case):
    x = case.x0
    step = (case.mu or case.lipschitz) / case.lipschitz**2
    while True:
        x = x - step * case.operator(x)
        yield {"x": x}


def extragradient(case):
    x, step = case.x0, 1 / (2 * case.lipschitz)
    while True:
        half = case.project(x - step * case.operator(x))
        x = case.project(x - step * case.operator(half))
        yield {"x": x, "half": half}


def fast_extragradient(case):
    z, step = case.x0, 1 / case.lipschitz
    for k in range(case.steps):
        pull = z + (case.x0 - z) / (k + 1)
        half = pull - k / (k + 1) * step * case.operator(z)
        z = pull - step * case.operator(half)
        yield {"x": z, "half": half}


def newton_extragradient(factor):
    def method(case):
        v, m, eye = case.x0, factor * case.lipschitz, np.eye(len(case.x0))
        while True:
            g, J = case.operator(v), case.jacobian(v)

            def step(r, g=g, J=J):
                return -solve(J + m * r * eye, g)

            top = 2 * (norm(J) / m + np.sqrt(norm(g) / m))
            x = v + step(brentq(lambda r: norm(step(r)) - r, 1e-15, top, xtol=1e-18))
            v = v - case.operator(x) / (m * norm(x - v))
            yield {"x": x, "v": v}

    return method


def third_order_extragradient(case):
    """It stops where its root finder fails, which the claims about the steps before survive."""
    v, m = case.x0, case.lipschitz / 3
    while norm(g := case.operator(v)) > 1e-9:
        J, H = case.jacobian(v), case.derivative(v, 2)

        def model(h, g=g, J=J, H=H):
            return g + J @ h + H @ h @ h / 2 + m * (h @ h) * h

        h = root(model, -g / (norm(J) + np.cbrt(m * g @ g)), tol=1e-15).x
        if norm(model(h)) > 1e-13 * norm(g):
            return
        x = v + h
        v = v - case.operator(x) / (m * h @ h)
        yield {"x": x, "v": v}
